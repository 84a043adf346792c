"""From a monitor's records to its series: a row for each, with lists of its periods."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple, cast

import pyarrow as pa

from surveillance.methods.periods import period_end
from surveillance.monitors.delays import shares_table
from surveillance.monitors.pooled import pooled_counts
from surveillance.monitors.records import RecordedCondition, records_of, with_series
from surveillance.monitors.scope import Scope
from surveillance.monitors.timeline import Timeline
from surveillance.monitors.udfs import timeline_udf
from surveillance.settings.monitor import Monitor
from surveillance.store import Relation, Snapshot, Table

GROUP_ROWS = 8_000_000
"""Records and periods of series that are counted at once: about a gigabyte of work."""
VERDICT_ROWS = 10
"""A verdict takes the memory of so many of those. A group's verdicts are held at once, and a backtest has many."""


class SeriesName(NamedTuple):
    condition: str
    area: str


@dataclass(frozen=True)
class _Size:
    condition: str
    size: int


def series_in_groups(
    snapshot: Snapshot,
    monitor: Monitor,
    timeline: Timeline,
    conditions: list[RecordedCondition],
    *,
    scope: Scope | None = None,
    only: Sequence[SeriesName] | None = None,
) -> Iterator[pa.Table]:
    """The rows of series.sql for some of the conditions at a time. With `only`, any others are there as peers alone."""
    for group in _in_groups(snapshot, monitor, timeline, conditions):
        with _series(snapshot, monitor, timeline, group, only) as series:
            rows = (scope.applied_to(snapshot, series) if scope else series).arrow()
        yield rows


def _in_groups(
    snapshot: Snapshot, monitor: Monitor, timeline: Timeline, conditions: list[RecordedCondition]
) -> list[list[RecordedCondition]]:
    """The conditions, in groups small enough to count at once. A total needs all its areas, so none is split."""
    if len(conditions) == 1:
        return [conditions]
    names = [condition.name for condition in conditions]
    records = records_of(snapshot, monitor, names)
    rows_of_series = VERDICT_ROWS * len(timeline.assessed) * len(monitor.detectors)
    if not _are_line_lists(monitor, conditions) or monitor.uses_population:
        rows_of_series += len(timeline.starts)
    measured = records.select("monitors/sizes", conditions=names, periods=rows_of_series).rows(_Size)
    sizes = {each.condition: each.size for each in measured}

    groups: list[list[RecordedCondition]] = []
    room = 0
    for condition in conditions:
        if not groups or sizes[condition.name] > room:
            groups.append([])
            room = GROUP_ROWS
        groups[-1].append(condition)
        room -= sizes[condition.name]
    return groups


@contextmanager
def _series(
    snapshot: Snapshot,
    monitor: Monitor,
    timeline: Timeline,
    conditions: list[RecordedCondition],
    only: Sequence[SeriesName] | None,
) -> Iterator[Relation]:
    names = [condition.name for condition in conditions]
    records = records_of(snapshot, monitor, names).narrowed(calendar=_calendar(snapshot, monitor, timeline))

    with timeline_udf(snapshot.store, timeline), ExitStack() as steps:
        periods = records.select("monitors/periods", period=timeline.period, last=timeline.starts[-1])
        periods = steps.enter_context(periods.as_table("periods"))
        populations = None
        if monitor.uses_population:
            populations = steps.enter_context(_populations(snapshot, monitor, periods).as_table("populations"))

        areas = _areas_wanted(monitor, only)
        # One condition may have more cases than a group should hold, and they are then counted as they are read.
        lists_onsets = _are_line_lists(monitor, conditions) and _cases_in(records) <= GROUP_ROWS
        if lists_onsets:
            lists = steps.enter_context(_onset_lists(records, timeline, areas))
        else:
            lists = steps.enter_context(
                _period_lists(records, monitor, timeline, conditions, periods, populations, areas)
            )
        lists.append(records.select("monitors/absent_series", lists=lists, conditions=names, by=monitor.by))

        yield records.select(
            "monitors/series",
            lists=lists,
            lists_onsets=lists_onsets,
            outbreaks=records.select("monitors/outbreak_periods", series=lists, periods=periods),
            periods=periods,
            populations=populations,
            shares=steps.enter_context(shares_table(records, monitor, timeline, conditions)),
            only=only,
            judged_from=timeline.assessed[0],
        )


def _are_line_lists(monitor: Monitor, conditions: list[RecordedCondition]) -> bool:
    """Whether its figures come from cases alone. SQL then has no need to make a row for every period."""
    return not monitor.baseline_entry.pooled_over and all(condition.kinds == ["cases"] for condition in conditions)


def _cases_in(records: Snapshot) -> int:
    return int(records.select("monitors/number_of_cases").value())


@contextmanager
def _onset_lists(records: Snapshot, timeline: Timeline, areas: list[str] | None) -> Iterator[Table]:
    """Most rows of a line list's window_counts are zeros, and making them is most of the work.

    So that view's own steps say which series and periods there are, and a UDF counts the onsets into them.
    """
    days = {"first_day": timeline.starts[0], "last_day": _last_day(records, timeline)}
    onsets = records.with_steps_of("window_counts").select("monitors/onset_lists", **days)
    with onsets.as_table("onsets") as onsets:
        steps = records.with_steps_of("window_counts", onsets=onsets, tallies=records.select("monitors/no_tallies"))
        lists = steps.select("monitors/line_lists", period=timeline.period, areas=areas, **days)
        with lists.as_table("lists") as table:
            yield table


@contextmanager
def _period_lists(
    records: Snapshot,
    monitor: Monitor,
    timeline: Timeline,
    conditions: list[RecordedCondition],
    periods: Relation,
    populations: Relation | None,
    areas: list[str] | None,
) -> Iterator[Table]:
    is_pooled = monitor.baseline_entry.pooled_over is not None
    has_counts = any(condition.has_counts for condition in conditions)
    with ExitStack() as steps:
        counts = records["window_counts"]
        if is_pooled:
            names = [condition.name for condition in conditions]
            counts = steps.enter_context(pooled_counts(records, monitor, timeline, names, periods, populations))
        if has_counts and not monitor.counts_episodes:
            counts = _with_counts_so_far(records, timeline, counts)
        lists = records.select(
            "monitors/period_lists",
            counts=counts,
            period=timeline.period,
            last=timeline.starts[-1],
            has_counts=is_pooled or has_counts,
            areas=areas,
        )
        yield steps.enter_context(lists.as_table("lists"))


def _last_day(records: Snapshot, timeline: Timeline) -> date:
    return cast(date, period_end(timeline.starts[-1], timeline.period, records.settings.site.week).item())


def _calendar(snapshot: Snapshot, monitor: Monitor, timeline: Timeline) -> Relation:
    first = max(timeline.starts[0].item(), monitor.since or date.min)
    return snapshot.select("monitors/calendar", period=timeline.period, first=first)


def _with_counts_so_far(records: Snapshot, timeline: Timeline, counts: Relation) -> Relation:
    first_day = timeline.starts[-1]
    last_day = _last_day(records, timeline)
    if last_day < records.as_of:
        return counts
    return records.select(
        "monitors/with_counts_so_far", counts=counts, period=timeline.period, first_day=first_day, last_day=last_day
    )


def _populations(snapshot: Snapshot, monitor: Monitor, periods: Relation) -> Relation:
    censuses = with_series(snapshot, "populations", monitor.by)
    yearly = snapshot.select("monitors/yearly_populations", censuses=censuses, periods=periods)
    return snapshot.select("monitors/populations", yearly=yearly)


def _areas_wanted(monitor: Monitor, only: Sequence[SeriesName] | None) -> list[str] | None:
    """None for every one."""
    if not monitor.by:
        return ["all"]
    if only is None:
        return None
    areas = sorted({name.area for name in only})
    # A total has no peers.
    return None if monitor.uses_peers and areas != ["all"] else areas

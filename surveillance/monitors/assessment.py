"""Assessing a monitor: every method's verdict on the latest periods of every series.

records -> series -> verdicts -> the budget -> signals
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from datetime import date

import pyarrow as pa

from surveillance.core.language import ENGLISH, speaking
from surveillance.core.messages import Message
from surveillance.methods.chance import MEAN_DAYS
from surveillance.methods.periods import Period, period_end
from surveillance.monitors import reasons
from surveillance.monitors.batches import VERDICTS
from surveillance.monitors.budget import weigh_chance
from surveillance.monitors.notes import baseline_in_words, notes_of, summary_of
from surveillance.monitors.records import RecordedCondition, conditions_of, period_of
from surveillance.monitors.series import in_groups, series_table
from surveillance.monitors.timeline import Timeline, timeline_of
from surveillance.monitors.udfs import udfs
from surveillance.settings.monitor import Monitor
from surveillance.store import Relation, Snapshot, Store, Table


@dataclass(frozen=True)
class Assessment:
    """What there is to say of a monitor's signals as a whole."""

    period: Period
    baseline: str = "none"
    notes: tuple[Message, ...] = ()
    """Sentences for the bulletin."""
    by_chance: float = 0.0
    """Alerts to expect in a week in which nothing is happening."""
    cutoffs: Mapping[date, float] = field(default_factory=dict)
    """For each period, the chance above which the budget held a signal back."""


@contextmanager
def signals_table(store: Store) -> Iterator[Table]:
    """An empty table with the columns of `signals`, less run_id."""
    with store.select("monitors/no_signals", signals=store.table("signals")).as_table("signals") as table:
        yield table


def assess(snapshot: Snapshot, monitor: Monitor, into: Table, *, last: int | None = None) -> Assessment:
    """Add the monitor's signals to the table, all or none.

    They are on the `last` periods that ended before the snapshot's date: by default, the monitor's `periods`.
    """
    conditions = conditions_of(snapshot, monitor)
    period = period_of(snapshot, monitor)
    timeline = timeline_of(monitor, period, snapshot.settings.site.week, snapshot.as_of, last or monitor.periods)

    assessment = Assessment(period)
    with signals_table(snapshot.store) as signals:
        if monitor.detectors:
            assessment = _judge_series(snapshot, monitor, timeline, conditions, signals)
        if monitor.cluster_scans:
            # A cluster that is still there reaches the latest period, so a night scans that one alone.
            scanned = replace(timeline, first_assessed=len(timeline.starts) - (last or 1))
            by_chance = _scan_for_clusters(snapshot, monitor, scanned, conditions, signals)
            assessment = replace(assessment, by_chance=assessment.by_chance + by_chance)
        into.append(signals)
    return assessment


def _judge_series(
    snapshot: Snapshot, monitor: Monitor, timeline: Timeline, conditions: list[RecordedCondition], signals: Table
) -> Assessment:
    period = timeline.period
    misfits = {each.name: reasons.misfit(each.periods[0], period) for each in conditions if not each.adds_up_to(period)}
    with _verdicts_table(snapshot.store) as verdicts:
        with udfs(snapshot.store, monitor, timeline):
            for group in in_groups(snapshot, monitor, timeline, conditions):
                with series_table(snapshot, monitor, timeline, group) as series:
                    verdicts.append(snapshot.select("monitors/verdicts", series=series))

        chance = weigh_chance(snapshot.store, monitor, period, verdicts)
        signals.append(_as_signals(snapshot, monitor, timeline, verdicts, chance.cutoffs, misfits))
        summary = summary_of(snapshot.store, timeline, verdicts, signals)
    notes = notes_of(monitor, summary, misfits)
    return Assessment(period, baseline_in_words(monitor, summary), notes, chance.alerts_a_week, chance.cutoffs)


@contextmanager
def _verdicts_table(store: Store) -> Iterator[Table]:
    columns = pa.schema([("condition", pa.string()), ("area", pa.string()), *VERDICTS])
    with store.from_python(columns.empty_table()) as empty, empty.as_table("verdicts") as table:
        yield table


def _as_signals(
    snapshot: Snapshot,
    monitor: Monitor,
    timeline: Timeline,
    verdicts: Relation,
    cutoffs: Mapping[date, float],
    misfits: Mapping[str, Message],
) -> Relation:
    starts = timeline.assessed.tolist()
    left_out = snapshot.select("monitors/areas_left_out", verdicts=verdicts).values()
    return snapshot.select(
        "monitors/signals",
        monitor=monitor.name,
        verdicts=verdicts,
        period=timeline.period,
        period_days=MEAN_DAYS[timeline.period],
        starts=starts,
        ends=period_end(timeline.assessed, timeline.period, snapshot.settings.site.week).tolist(),
        cutoffs=[cutoffs.get(start, 1.0) for start in starts],
        held_back=reasons.stored(reasons.HELD_BACK),
        misfits={condition: reasons.stored(reason) for condition, reason in misfits.items()},
        partial_totals={areas: reasons.stored(reasons.partial_total(areas)) for areas in left_out},
    )


def _scan_for_clusters(
    snapshot: Snapshot, monitor: Monitor, timeline: Timeline, conditions: list[RecordedCondition], signals: Table
) -> float:
    """Add the scan's signals, and give the alerts that they raise by chance in a week."""
    from surveillance.monitors.kulldorff import chance_of_alert, cluster_signals  # slow to import

    (method,) = monitor.cluster_scans
    period = timeline.period
    names = [condition.name for condition in conditions]
    with speaking(ENGLISH):  # as every stored reason is
        clusters = cluster_signals(snapshot, monitor, names, period, timeline.assessed)
    ends = period_end(clusters["period_start"].to_numpy(), period, snapshot.settings.site.week)
    clusters = clusters.assign(monitor=monitor.name, method=method, period=period, period_end=ends)
    with snapshot.store.from_python(clusters) as rows:
        signals.append(rows)

    scanned = clusters.loc[clusters["level"] != "not_assessed", "condition"].nunique()
    return scanned * chance_of_alert(monitor.kulldorff, period) * 7 / MEAN_DAYS[period]

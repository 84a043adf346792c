"""What a chart shows of a series: its counts, what was expected, and the highest count that would be quiet."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from surveillance.methods.detectors.registry import DETECTORS
from surveillance.monitors.judging import judge_groups
from surveillance.monitors.pooled import as_judged
from surveillance.monitors.records import conditions_of, period_for
from surveillance.monitors.series import SeriesName, series_in_groups
from surveillance.monitors.timeline import timeline_of
from surveillance.settings.monitor import Monitor
from surveillance.store import Relation, Snapshot, Table

_PLAIN_METHOD = "poisson"


def trace(snapshot: Snapshot, monitor: Monitor, series: Sequence[tuple[str, str]], periods: int) -> pd.DataFrame:
    """The latest `periods` of some series, named by condition and area, and the period that is running.

    The columns are condition, area, period_start, observed, expected and upper.
    """
    only = [SeriesName(*name) for name in series]
    conditions = [
        each.name for each in conditions_of(snapshot, monitor) if any(each.name == name.condition for name in only)
    ]
    with snapshot.select("monitors/no_trace").as_table("traces") as traces:
        if conditions:
            snapshot.by_condition(partial(_add_traces, monitor, only, periods), conditions, traces)
        return traces.frame().sort_values(["condition", "area", "period_start"], ignore_index=True)


def _add_traces(
    monitor: Monitor, only: list[SeriesName], periods: int, snapshot: Snapshot, names: Sequence[str], traces: Table
) -> None:
    recorded = conditions_of(snapshot, monitor)
    period = period_for(monitor, recorded)
    method = _charted_method(monitor)
    monitor = as_judged(snapshot, monitor).model_copy(update={"methods": (method,)})
    if monitor.has_only_a_rule:
        snapshot = snapshot.with_stray_dates()
    week = snapshot.settings.site.week
    timeline = timeline_of(monitor, period, week, snapshot.as_of, periods, with_running=True)

    def keep(verdicts: Relation) -> None:
        running, at_risk = timeline.starts[-1], monitor.counts_episodes
        traces.append(snapshot.select("monitors/trace", verdicts=verdicts, running=running, at_risk=at_risk))

    # An area's baseline may need the condition's other areas. A total's does not, so those are counted apart.
    with_areas = {name.condition for name in only if name.area != "all"}
    for its_names in (set(names) & with_areas, set(names) - with_areas):
        if conditions := [each for each in recorded if each.name in its_names]:
            wanted = [name for name in only if name.condition in its_names]
            groups = series_in_groups(snapshot, monitor, timeline, conditions, only=wanted)
            judge_groups(snapshot.store, groups, monitor, timeline, keep, with_baseline=DETECTORS[method].uses_baseline)


def _charted_method(monitor: Monitor) -> str:
    """Its first method that judges each period by itself, else its first."""
    methods = monitor.detectors or (_PLAIN_METHOD,)
    return min(methods, key=lambda name: DETECTORS[name].cumulative)

"""Assessing a monitor: every method's verdict on the latest periods of every series."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import pandas as pd

from surveillance.methods.chance import MEAN_DAYS
from surveillance.methods.detectors.registry import DETECTORS
from surveillance.methods.periods import Period, period_end
from surveillance.methods.pipeline import SHORT_HISTORY
from surveillance.monitors.budget import weigh_chance
from surveillance.monitors.records import conditions_of, period_of
from surveillance.monitors.series import Key, in_batches, timeline_of
from surveillance.monitors.udfs import Timeline
from surveillance.settings import Settings
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot, Sql, Store, Table

# The periods that add up to each period exactly.
_HOLDS: dict[Period, set[Period]] = {
    "day": {"day"},
    "week": {"day", "week"},
    "4-weeks": {"day", "week", "4-weeks"},
    "month": {"day", "month"},
    "year": {"day", "month", "year"},
}


@dataclass(frozen=True)
class Assessment:
    period: Period
    baseline: str
    notes: tuple[str, ...]
    """Sentences for the bulletin."""
    by_chance: float
    """Alerts to expect in a week in which nothing is happening."""
    cutoffs: Mapping[date, float] = field(default_factory=dict)
    """For each period, the chance above which the budget held a signal back."""


def assess(
    store: Store,
    monitor: Monitor,
    settings: Settings,
    as_of: date,
    *,
    last: int | None = None,
    only: Sequence[Key] = (),
) -> Assessment:
    """Fill the TEMP table `monitor_signals` with the verdicts on the `last` periods that ended before `as_of`."""
    period = period_of(store, monitor)
    timeline = timeline_of(monitor, period, settings.site.week, as_of, last or monitor.periods)
    store.run("monitors/no_signals")
    assessment = Assessment(period, "none", (), 0.0)
    if monitor.detectors:
        assessment = _add_series(store, monitor, settings, as_of, timeline, only)
    if "kulldorff" in monitor.methods:
        by_chance = _add_clusters(store, monitor, settings, as_of, timeline, last, only)
        assessment = replace(assessment, by_chance=assessment.by_chance + by_chance)
    return assessment


def trace(
    store: Store, monitor: Monitor, settings: Settings, as_of: date, series: Sequence[Key], periods: int
) -> pd.DataFrame:
    """For charts: the latest `periods` of some series and the period that is running, which has a count alone."""
    method = min(monitor.detectors or ["poisson"], key=lambda name: DETECTORS[name].cumulative)
    monitor = monitor.model_copy(update={"methods": (method,)})
    timeline = timeline_of(monitor, period_of(store, monitor), settings.site.week, as_of, periods)
    traces = []
    with in_batches(store, monitor, as_of, timeline, series or [("", "")]) as batches:
        for _ in batches:
            store.run("monitors/detection/verdicts", methods=[method], baseline=DETECTORS[method].uses_baseline)
            traces.append(store.frame("monitors/trace", as_of=as_of))
    return pd.concat(traces, ignore_index=True)


def _add_series(
    store: Store, monitor: Monitor, settings: Settings, as_of: date, timeline: Timeline, only: Sequence[Key]
) -> Assessment:
    period, assessed = timeline.period, timeline.starts[timeline.first_assessed :]
    misfits = {
        condition: f"counts by {periods[0]} do not add up to counts by {period}"
        for condition, periods in conditions_of(store, monitor).items()
        if not _HOLDS[period].intersection(periods)
    }

    # A budget is shared by all the series, so all are judged even when few are wanted.
    with in_batches(store, monitor, as_of, timeline, () if monitor.budget else only) as batches:
        for batch in batches:
            store.run("monitors/detection/verdicts", methods=monitor.detectors, baseline=True)
            store.run("monitors/keep_verdicts", batch=batch, starts=assessed.tolist(), before=timeline.first_assessed)
        cutoffs, by_chance = weigh_chance(store, monitor, period)
        store.run(
            "monitors/signals",
            monitor=monitor.name,
            period=period,
            starts=assessed.tolist(),
            ends=period_end(assessed, period, settings.site.week).tolist(),
            cutoffs=[cutoffs.get(start, 1.0) for start in assessed.tolist()],
            period_days=MEAN_DAYS[period],
            misfits=misfits,
            only=list(only),
        )
        (summary,) = store.rows("monitors/summary", short_history=SHORT_HISTORY)

    notes = [f"{condition}: {reason}." for condition, reason in misfits.items()]
    if summary.short:
        notes.append(f"History is short in {summary.short:,} series, so their baseline is the latest periods' mean.")
    if summary.held_back:
        notes.append(
            f"Weaker signals in {summary.held_back:,} series were held back, "
            f"to keep alerts by chance within {monitor.budget:g} a week."
        )
    baseline = monitor.baseline_name
    if monitor.baseline is None and monitor.expected is None and summary.any_supplied:
        baseline = "supplied" if summary.all_supplied else f"supplied or {baseline}"
    return Assessment(period, baseline, tuple(notes), by_chance, cutoffs)


def _add_clusters(
    store: Store,
    monitor: Monitor,
    settings: Settings,
    as_of: date,
    timeline: Timeline,
    last: int | None,
    only: Sequence[Key],
) -> float:
    """Add Kulldorff's signals, and give the alerts that they raise by chance in a week."""
    from surveillance.monitors.kulldorff import chance_of_alert, cluster_signals

    # A cluster that is still there reaches the latest period, so a night scans that one alone.
    starts = timeline.starts[-(last or 1) :]
    # TRANSITIONAL: a snapshot of the shadows, until `assess` is given one.
    shadows = {name: Table.named(store.connection, Sql(name)) for name in ("cases", "areas", "window_counts")}
    snapshot = Snapshot(store, settings, as_of, shadows)
    conditions = list(conditions_of(store, monitor))
    clusters = cluster_signals(snapshot, monitor, conditions, timeline.period, starts).drop(columns="reason_code")
    ends = period_end(clusters["period_start"].to_numpy(), timeline.period, settings.site.week)
    store.register("cluster_signals", clusters.assign(period_end=ends))
    store.run("monitors/add_clusters", monitor=monitor.name, period=timeline.period, only=list(only))
    store.duckdb.unregister("cluster_signals")
    scanned = clusters.loc[clusters["level"] != "not_assessed", "condition"].nunique()
    return scanned * chance_of_alert(monitor.kulldorff, timeline.period) * 7 / MEAN_DAYS[timeline.period]

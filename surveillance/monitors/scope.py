"""Which periods an assessment judges: the latest ones; on a night, also the running one and those that have changed."""

from dataclasses import dataclass, replace
from datetime import date

from surveillance.methods.periods import Period, period_starts
from surveillance.monitors.timeline import Timeline, timeline_of
from surveillance.settings.monitor import Monitor
from surveillance.store import Relation, Snapshot


@dataclass(frozen=True)
class Scope:
    timeline: Timeline
    """It assesses every period that is in scope for any series."""
    first_period: date
    last_period: date
    """From first to last are the latest periods that have ended. Every series is judged on those."""
    due: Relation | None = None
    """The earlier periods that some series are judged on again: rows of changes/due.sql."""

    def applied_to(self, snapshot: Snapshot, series: Relation) -> Relation:
        """The series, each with its first period to judge. One late report must not have them all judged for months."""
        if self.due is None:
            return series
        return snapshot.select("monitors/series_due", series=series, due=self.due, first_period=self.first_period)

    def of_latest_periods(self, snapshot: Snapshot, rows: Relation) -> Relation:
        return snapshot.select("monitors/of_latest_periods", rows=rows, first=self.first_period, last=self.last_period)


def scope_of(snapshot: Snapshot, monitor: Monitor, period: Period, last: int, changes: Relation | None) -> Scope:
    """With no `changes`, as in a backtest, it is the `last` periods alone."""
    week, as_of = snapshot.settings.site.week, snapshot.as_of
    latest = timeline_of(monitor, period, week, as_of, last)
    first_period, last_period = latest.assessed[[0, -1]].tolist()
    if changes is None:
        return Scope(latest, first_period, last_period)

    rule = monitor.fixed_rule if monitor.has_only_a_rule else None
    due = snapshot.select("monitors/changes/due", changes=changes, first_period=first_period, rule=rule)
    earliest = due.value() or first_period
    earlier_periods = len(period_starts(earliest, first_period, period, week)) - 1
    # Time at risk is known only up to tonight, so the running period has no whole threshold.
    with_running = monitor.has_only_a_rule or not monitor.counts_episodes
    timeline = timeline_of(monitor, period, week, as_of, last + earlier_periods, with_running=with_running)
    timeline = replace(timeline, last_needs_cases=with_running)
    return Scope(timeline, first_period, last_period, due if earlier_periods else None)

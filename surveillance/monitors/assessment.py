"""Assessing a monitor: every method's verdict on the latest periods of every series.

records -> series -> verdicts -> the budget -> signals
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial

from surveillance.core.language import ENGLISH, speaking
from surveillance.core.messages import Message
from surveillance.methods.chance import MEAN_DAYS
from surveillance.methods.detectors.registry import DETECTORS
from surveillance.methods.periods import Period, period_end
from surveillance.monitors import reasons
from surveillance.monitors.budget import weigh_chance
from surveillance.monitors.choosing import chosen, idle_criteria
from surveillance.monitors.judging import judge_groups, verdicts_table
from surveillance.monitors.notes import baseline_in_words, notes_of, summary_of
from surveillance.monitors.pooled import as_judged
from surveillance.monitors.records import RecordedCondition, conditions_of, period_for
from surveillance.monitors.scope import Scope, scope_of
from surveillance.monitors.series import series_in_groups
from surveillance.monitors.timeline import Timeline
from surveillance.settings.monitor import Monitor
from surveillance.store import Relation, Snapshot, Store, Table


@dataclass(frozen=True)
class Assessment:
    """What there is to say of a monitor's signals as a whole."""

    period: Period
    first_period: date
    last_period: date
    """From first to last are the latest periods that have ended, on which every series was judged."""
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


def assess(
    snapshot: Snapshot, monitor: Monitor, into: Table, *, last: int | None = None, changes: Relation | None = None
) -> Assessment:
    """Add the monitor's signals to the table, all or none.

    They are on the `last` periods that ended before the snapshot's date: by default, the monitor's `periods`.
    A night gives its `changes` too. Earlier periods that have changed are then judged, and so is the running one.
    """
    monitor = as_judged(snapshot, monitor)
    conditions = conditions_of(snapshot, monitor)
    period = period_for(monitor, conditions)
    periods = last or monitor.periods
    latest = scope_of(snapshot, monitor, period, periods, changes=None)

    assessments, found = [], []
    with ExitStack() as tables:
        for part in _judged_apart(monitor):
            scope = scope_of(snapshot, part, period, periods, changes)
            # A stray date spoils a baseline, but to a rule it is a case like any other.
            records = snapshot.with_stray_dates() if part.has_only_a_rule else snapshot
            assessment, signals = tables.enter_context(_judged_series(records, part, scope, conditions))
            assessments.append(assessment)
            found.append(signals)
        assessment = assessments[0] if assessments else Assessment(period, latest.first_period, latest.last_period)

        if monitor.cluster_scans:
            # A cluster that is still there reaches the latest period, so a night scans that one alone.
            scanned = replace(latest.timeline, first_assessed=len(latest.timeline.starts) - (last or 1))
            clusters = tables.enter_context(signals_table(snapshot.store))
            by_chance = _scan_for_clusters(snapshot, monitor, scanned, conditions, clusters)
            assessment = replace(assessment, by_chance=assessment.by_chance + by_chance)
            found.append(clusters)
        notes = (*assessment.notes, *idle_criteria(snapshot, monitor))
        into.append(snapshot.select("monitors/all_signals", parts=found))
    return replace(assessment, notes=notes)


def _judged_apart(monitor: Monitor) -> list[Monitor]:
    """Its statistical detectors, and then its rule, which reaches further back and which no budget holds back."""
    statistical = tuple(name for name in monitor.detectors if not DETECTORS[name].fixed)
    fixed = tuple(name for name in monitor.detectors if DETECTORS[name].fixed)
    return [monitor.model_copy(update={"methods": methods}) for methods in (statistical, fixed) if methods]


@contextmanager
def _judged_series(
    snapshot: Snapshot, monitor: Monitor, scope: Scope, conditions: list[RecordedCondition]
) -> Iterator[tuple[Assessment, Relation]]:
    """The signals can be read for as long as the block lasts."""
    store, timeline = snapshot.store, scope.timeline
    period = timeline.period
    misfits = {each.name: reasons.misfit(each.periods[0], period) for each in conditions if not each.adds_up_to(period)}
    with verdicts_table(store) as verdicts:
        snapshot.by_condition(partial(_add_verdicts, monitor, scope), [each.name for each in conditions], verdicts)

        latest = scope.of_latest_periods(snapshot, verdicts)
        chance = weigh_chance(store, monitor, period, latest)
        signals = _as_signals(snapshot, monitor, scope, verdicts, chance.cutoffs, misfits)
        summary = summary_of(store, scope.last_period, latest, signals)
        assessment = Assessment(
            period=period,
            first_period=scope.first_period,
            last_period=scope.last_period,
            baseline=baseline_in_words(monitor, summary),
            notes=notes_of(monitor, summary, misfits),
            by_chance=chance.alerts_a_week,
            cutoffs=chance.cutoffs,
        )
        yield assessment, signals


def _add_verdicts(monitor: Monitor, scope: Scope, snapshot: Snapshot, names: Sequence[str], verdicts: Table) -> None:
    conditions = [each for each in conditions_of(snapshot, monitor) if each.name in names]
    groups = series_in_groups(snapshot, monitor, scope.timeline, conditions, scope=scope)

    def keep(judged: Relation) -> None:
        verdicts.append(snapshot.select("monitors/verdicts_in_scope", verdicts=judged, scope=scope))

    judge_groups(snapshot.store, groups, monitor, scope.timeline, keep, with_baseline=not monitor.has_only_a_rule)


def _as_signals(
    snapshot: Snapshot,
    monitor: Monitor,
    scope: Scope,
    verdicts: Relation,
    cutoffs: Mapping[date, float],
    misfits: Mapping[str, Message],
) -> Relation:
    timeline = scope.timeline
    starts = timeline.assessed.tolist()
    # Too few series are judged on any other period to weigh a budget by, so those go by the latest one's.
    otherwise = cutoffs.get(scope.last_period, 1.0)
    left_out = snapshot.select("monitors/areas_left_out", verdicts=verdicts).values()
    return snapshot.select(
        "monitors/signals",
        monitor=monitor.name,
        verdicts=verdicts,
        period=timeline.period,
        period_days=MEAN_DAYS[timeline.period],
        starts=starts,
        ends=period_end(timeline.assessed, timeline.period, snapshot.settings.site.week).tolist(),
        cutoffs=[cutoffs.get(start, otherwise) for start in starts],
        held_back=reasons.stored(reasons.HELD_BACK),
        misfits={condition: reasons.stored(reason) for condition, reason in misfits.items()},
        partial_totals={areas: reasons.stored(reasons.partial_total(areas)) for areas in left_out},
    )


def _scan_for_clusters(
    snapshot: Snapshot, monitor: Monitor, timeline: Timeline, conditions: list[RecordedCondition], signals: Table
) -> float:
    """Add the scan's signals, and give the alerts that they raise by chance in a week."""
    from surveillance.monitors.kulldorff import chance_of_alert  # slow to import

    snapshot.by_condition(partial(_add_clusters, monitor, timeline), [each.name for each in conditions], signals)
    (method,) = monitor.cluster_scans
    scanned = snapshot.select("monitors/scanned", signals=signals, method=method).count()
    return scanned * chance_of_alert(monitor.kulldorff, timeline.period) * 7 / MEAN_DAYS[timeline.period]


def _add_clusters(
    monitor: Monitor, timeline: Timeline, snapshot: Snapshot, names: Sequence[str], signals: Table
) -> None:
    from surveillance.monitors.kulldorff import cluster_signals

    (method,) = monitor.cluster_scans
    period = timeline.period
    with speaking(ENGLISH):  # as every stored reason is
        clusters = cluster_signals(chosen(snapshot, monitor), monitor, list(names), period, timeline.assessed)
    ends = period_end(clusters["period_start"].to_numpy(), period, snapshot.settings.site.week)
    clusters = clusters.assign(monitor=monitor.name, method=method, period=period, period_end=ends)
    with snapshot.store.from_python(clusters) as rows:
        signals.append(rows)

"""The night's steps that check the feeds and run the monitors."""

import logging
from datetime import date, timedelta
from functools import partial

from surveillance.bulletin import MonitorResult
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt, gathered
from surveillance.methods.periods import PERIODS_PER_YEAR, period_starts
from surveillance.monitors import Assessment, assess, period_of
from surveillance.monitors.feeds import FeedHealth, feed_health
from surveillance.night import bookkeeping
from surveillance.night.context import Context
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot, Table

log = logging.getLogger(__name__)


def check_feeds(snapshot: Snapshot, context: Context) -> Outcome[list[FeedHealth]]:
    unchecked = Problem(
        Message("brief_feeds_unchecked", "feeds were not checked"),
        Message("feeds_unchecked", "The feeds' freshness is not known."),
        monitors=None,
    )
    checked = attempt(partial(feed_health, snapshot), unchecked, context.layout)
    return Outcome(checked.result or [], checked.problems)


def run_monitors(
    snapshot: Snapshot, context: Context, monitors: list[Monitor], feeds: list[FeedHealth], signals: Table
) -> Outcome[list[MonitorResult]]:
    """Fill `signals`. The result has the monitors that ran to their end."""
    outcomes = []
    for monitor in monitors:
        log.info('Assessing "%s".', monitor.name)
        failed = Problem(
            Message("brief_monitor_failed", "a monitor failed"),
            Message("monitor_failed", 'The monitor "{name}" did not run.', name=monitor.name),
            monitors=(monitor.name,),
        )
        outcomes.append(
            attempt(partial(_run_monitor, snapshot, context, monitor, feeds, signals), failed, context.layout)
        )
    return gathered(outcomes)


def add_signals(snapshot: Snapshot, monitor: Monitor, periods: int, signals: Table) -> Assessment:
    """What a night and its replay both do."""
    is_catching_up = periods != monitor.periods
    return assess(snapshot, monitor, signals, last=periods if is_catching_up else None)


def _run_monitor(
    snapshot: Snapshot, context: Context, monitor: Monitor, feeds: list[FeedHealth], signals: Table
) -> MonitorResult:
    records_until = min((feed.last_record for feed in feeds if feed.serves(monitor)), default=None)
    missed, catch_up = (0, None) if context.rehearsal else _missed_periods(snapshot, monitor, records_until)
    periods = monitor.periods + missed
    assessment = add_signals(snapshot, monitor, periods, signals)
    return MonitorResult(monitor, assessment, periods, catch_up, records_until)


def _missed_periods(snapshot: Snapshot, monitor: Monitor, records_until: date | None) -> tuple[int, Message | None]:
    """Up to a year of the periods that missed nights or a stalled feed kept from the monitor, and why."""
    before = bookkeeping.last_night_of(snapshot.store, monitor.name, before=snapshot.as_of)
    if before is None:
        return 0, None
    period = period_of(snapshot, monitor)

    def ended_since(first_day: date) -> int:
        return len(period_starts(first_day, snapshot.as_of, period, snapshot.settings.site.week)) - 1

    missed = ended_since(before.as_of) - 1
    cause = Message("last_ran", "It last ran on {day:date}", day=before.as_of)
    if before.records_until and records_until and records_until > before.records_until:
        backlog = ended_since(before.records_until + timedelta(days=1)) - monitor.periods
        if backlog > missed:
            missed = backlog
            cause = Message("records_had_stopped", "Its records had stopped at {day:date}", day=before.records_until)

    if missed <= 0:
        return 0, None
    if missed > PERIODS_PER_YEAR[period]:
        note = Message("catch_up_a_year", "{cause}, so this bulletin catches up on the last year only.", cause=cause)
        return PERIODS_PER_YEAR[period], note
    return missed, Message("catch_up", "{cause}, so this bulletin catches up on the periods since then.", cause=cause)

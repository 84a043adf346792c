"""One night, in three phases.

    assess      Load the inbox, then work out signals, alerts and the bulletin's figures. No alert is stored yet.
    commit      Write the bulletin. Store the signals, the alerts and the mail that tells of them, in one transaction.
    afterwards  Draw the pages, send the mail, prune, list the bulletins, publish the analysts' copy, and back up.

Killed before the commit, a night leaves no alert that nobody will hear of, and the next run does it again.
After the commit it counts, whatever else fails.
"""

from contextlib import ExitStack, suppress
from datetime import date, timedelta

from surveillance.core.errors import InputError, SurveillanceError
from surveillance.core.failures import describe, disk_fault
from surveillance.core.layout import Layout
from surveillance.core.messages import Message
from surveillance.night import bookkeeping
from surveillance.night.afterwards import afterwards, close_and_publish
from surveillance.night.assess import assess
from surveillance.night.commit import commit
from surveillance.night.context import Context
from surveillance.night.failures import report_failure
from surveillance.night.pages import draw_pages
from surveillance.night.result import Night, night_of
from surveillance.night.roster import with_readers_recalled
from surveillance.settings import read_sound_settings
from surveillance.store import Store, now
from surveillance.store.access import locked, sweep
from surveillance.store.nights import latest_night
from surveillance.store.opening import opened


def run_night(layout: Layout, as_of: date | None = None, *, email: bool = True, resend: bool = False) -> Night:
    """Raises SurveillanceError if the night does not count, having mailed word of it."""
    today, rehearsal = now().date(), False
    try:
        settings = read_sound_settings(layout.settings)
        today = settings.site.today()
        with locked(layout), ExitStack() as open_store:
            sweep(layout)
            store = open_store.enter_context(opened(layout))
            rehearsal = _is_rehearsal(as_of, today, latest_night(store))
            settings = with_readers_recalled(store, settings)
            run_id = bookkeeping.begin_run(store, settings, as_of or today, rehearsal)
            context = Context(layout, settings, run_id, as_of or today, rehearsal, email, resend)
            return _three_phases(store, open_store, context)
    except Exception as failure:
        what_failed = describe(failure, layout)
        if not rehearsal:
            report_failure(layout, as_of or today, what_failed, mail=email)
        if isinstance(failure, SurveillanceError):
            raise
        raise SurveillanceError(Message("night_failed", "The night failed. {cause}", cause=what_failed)) from failure


def _three_phases(store: Store, open_store: ExitStack, context: Context) -> Night:
    try:
        with assess(store, context) as assessed:
            committed = commit(store, context, assessed)
            not_drawn = draw_pages(assessed.result, committed.result, context)
    except Exception as failure:
        _give_up(store, open_store, context, failure)
        raise
    mailed = afterwards(store, open_store, context, not_drawn)
    return night_of(context, committed, mailed)


def _give_up(store: Store, open_store: ExitStack, context: Context, failure: Exception) -> None:
    """Show the failed run to analysts too, if the store still works. The first error is the one to report."""
    with suppress(Exception):
        bookkeeping.fail_run(store, context.run_id, describe(failure))
        if not disk_fault(failure):
            close_and_publish(store, open_store, context)


def _is_rehearsal(as_of: date | None, today: date, latest: date | None) -> bool:
    a_day = timedelta(days=1)  # allows for time zones
    if as_of is None:
        if latest and today < latest - a_day:
            raise InputError(
                Message(
                    "clock_behind",
                    "Today is {today} by this machine's clock, yet a night has run as of {latest}.",
                    today=today,
                    latest=latest,
                )
            )
        return False
    # A real night in the future would turn every night until then into a rehearsal.
    is_future = as_of > today + a_day
    is_past = latest is not None and as_of < min(latest, today)
    return is_future or is_past

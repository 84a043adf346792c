"""A night's second phase: its signals, its alerts and its mail are stored together, or not at all."""

from dataclasses import dataclass
from datetime import date
from functools import partial
from pathlib import Path

from surveillance import alerts
from surveillance.bulletin import Editions, Mail, is_served_masked, unserved, withdraw_exact_bulletins
from surveillance.core.files import write_atomically
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt
from surveillance.core.threads import meanwhile
from surveillance.mail.outbox import enqueue, last_mailed
from surveillance.mail.smtp import on_the_wire
from surveillance.night import bookkeeping
from surveillance.night.assess import Assessed
from surveillance.night.bulletin import write_bulletin
from surveillance.night.context import Context
from surveillance.settings.email import Email
from surveillance.store import Store

_NOT_SAVED = Problem(
    Message("brief_not_saved", "the bulletin was not saved"),
    Message("bulletin_not_saved", "The bulletin could not be saved."),
)


@dataclass(frozen=True)
class Committed:
    headline: Message
    page: Path
    linked_events: tuple[int, ...]


def commit(store: Store, context: Context, outcome: Outcome[Assessed]) -> Outcome[Committed]:
    """Its problems are all that the night has met so far."""
    assessed = outcome.result
    page = _page_of(store, context)
    with store.transaction():
        # Drawing the bulletin takes one core, and the store can use the others.
        with meanwhile(partial(_store_signals, store, context, assessed)):
            written = write_bulletin(assessed.bulletin, context)
        editions = written.result

        # The files go before the transaction ends, so that no kill can leave a night that counts without its page.
        saved = attempt(partial(_save, editions, page, context), _NOT_SAVED, context.layout)
        problems = (*outcome.problems, *written.problems, *saved.problems)
        if not context.rehearsal:
            alerts.save(store, assessed.grouped)
            _queue(store, context, editions.mails)
        bookkeeping.finish_run(store, context.run_id, editions.headline, problems)
    return Outcome(Committed(editions.headline, page, editions.linked_events), problems)


def _store_signals(store: Store, context: Context, assessed: Assessed) -> None:
    store.table("signals").append(bookkeeping.signals_of_run(store, assessed.signals, context.run_id))
    for ran in assessed.completed:
        bookkeeping.finish_monitor(store, context.run_id, ran, assessed.signals)


def _page_of(store: Store, context: Context) -> Path:
    folder = context.layout.bulletin(context.as_of)
    # What people were really told that night stays on record.
    if context.rehearsal and bookkeeping.has_night(store, context.as_of):
        return folder / "rehearsal.html"
    return folder / "index.html"


def _save(editions: Editions, page: Path, context: Context) -> None:
    layout, settings = context.layout, context.settings
    withdraw_exact_bulletins(layout, settings)
    write_atomically(page, editions.page)
    for number, mail in enumerate(editions.mails, start=1):
        file = page.with_name("mail.eml" if number == 1 else f"mail-{number}.eml")
        # An area's mail tells that the area has signalled, however few its cases.
        if number > 1 and is_served_masked(settings):
            file = unserved(layout, file)
        write_atomically(file, on_the_wire(mail.message))


def _queue(store: Store, context: Context, mails: list[Mail]) -> None:
    email = context.settings.email
    if email is None or not context.email:
        return
    for mail in mails:
        if context.resend or not mail.is_quiet or _all_clear_is_due(store, mail, email, context.as_of):
            enqueue(
                store,
                run_id=context.run_id,
                as_of=context.as_of,
                message=mail.message,
                recipients=mail.recipients,
                fingerprint=mail.fingerprint,
                older_fingerprints=mail.older_fingerprints,
                again=context.resend,
            )


def _all_clear_is_due(store: Store, mail: Mail, email: Email, as_of: date) -> bool:
    last = last_mailed(store, mail.recipients)
    if last == as_of:
        return True  # it takes back what an earlier run of this night reported
    if email.all_clear == "weekly":
        return last is None or (as_of - last).days >= 7
    return email.all_clear == "daily"

"""The outbox: a bulletin is queued with its night, then tried until it is sent, refused or given up."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta
from email.message import EmailMessage
from typing import Any

import sqlalchemy as sa

from surveillance.core.formats import day, listed
from surveillance.mail.smtp import Receipt, bare, on_the_wire, send
from surveillance.settings import Settings
from surveillance.store import Store, now
from surveillance.store.tables import deliveries, outbox

log = logging.getLogger(__name__)


@dataclass
class Delivery:
    """One pass over the outbox. A mail counts once for each recipient."""

    sent: int = 0
    waiting: int = 0
    problems: list[str] = field(default_factory=list)


def addresses(settings: Settings) -> list[str]:
    """Everyone whom the settings would have us mail."""
    if settings.email is None:
        return []
    named = [*settings.email.to, *settings.own_readers]
    return list(dict.fromkeys(map(bare, named)))


def enqueue(
    store: Store,
    *,
    run_id: int,
    as_of: date,
    message: EmailMessage,
    recipients: list[str],
    fingerprint: str,
    older_fingerprints: Sequence[str] = (),
    again: bool = False,
) -> bool:
    """Queue the bulletin for those who do not have it yet, or with `again` for all. Says whether there were any."""
    everyone = sorted(set(map(bare, recipients)))
    edition = {"as_of": as_of, "recipients": everyone, "fingerprint": fingerprint}
    fingerprints = [fingerprint, *older_fingerprints]  # what earlier versions would have made of the same bulletin
    served = (
        set()
        if again or not everyone
        else {row.recipient for row in store.rows("mail/served", fingerprints=fingerprints, **edition)}
    )
    due = [address for address in everyone if address not in served]
    if not due:
        return False
    with store.transaction():
        mail_id = store.next_id("outbox", "mail_id")
        store.insert(
            "outbox",
            mail_id=mail_id,
            run_id=run_id,
            queued_at=now(),
            subject=str(message["Subject"] or ""),
            message=on_the_wire(message),
            **edition,
        )
        store.run("mail/address", mail_id=mail_id, due=due, fingerprints=fingerprints, **edition)
    return True


def last_mailed(store: Store, recipients: list[str]) -> date | None:
    """The last night whose bulletin was queued for these recipients."""
    to_them_all = sa.func.list_has_all(outbox.c.recipients, sa.cast(list(map(bare, recipients)), sa.ARRAY(sa.String)))
    return store.scalar(sa.select(sa.func.max(outbox.c.as_of)).where(to_them_all))


def drop_sent_messages(store: Store) -> None:
    """A mail that nobody is waiting for need not be kept: it is also in the bulletin's folder."""
    awaited = sa.select(deliveries.c.mail_id).where(deliveries.c.status == "waiting")
    done = outbox.update().where(outbox.c.message.is_not(None), outbox.c.mail_id.not_in(awaited))
    store.execute(done.values(message=sa.null()))


def waiting(store: Store, settings: Settings) -> list[Any]:
    """Each mail still to be sent, oldest first, with those who wait for it and the reason."""
    return store.rows("mail/waiting", addresses=addresses(settings))


def deliver(store: Store, settings: Settings) -> Delivery:
    """Try each waiting mail once. Call it outside a transaction: what was sent must not be rolled back."""
    delivery = Delivery()
    if (email := settings.email) is None:
        return delivery
    too_old = now() - timedelta(days=email.retry_days)
    store.run("mail/withdraw", addresses=addresses(settings), queued_before=too_old)
    unreachable = None
    for mail in waiting(store, settings):
        if unreachable:  # one timeout is enough for one pass
            receipts = dict.fromkeys(mail.recipients, unreachable)
        else:
            receipts = send(email, store.value("mail/message", mail_id=mail.mail_id), mail.recipients)
            if all(receipt.outcome == "unreachable" for receipt in receipts.values()):
                unreachable = receipts[mail.recipients[0]]
        with store.transaction():
            for receipt, recipients in _alike(receipts).items():
                status = _status(receipt, last_try=mail.queued_at < too_old)
                store.run(
                    "mail/attempted",
                    mail_id=mail.mail_id,
                    recipients=recipients,
                    status=status,
                    reason=receipt.reason,
                    at=now(),
                )
                _tally(delivery, status, mail.as_of, recipients, receipt.reason)
    return delivery


def undelivered(store: Store, settings: Settings) -> list[str]:
    """Sentences on mail that was refused or given up, until a later one gets through or the address is dropped."""
    sentences = []
    for lost in store.rows("mail/undelivered", addresses=addresses(settings)):
        which = f"The bulletin of {day(lost.last_date)}"
        if lost.bulletins > 1:
            which = f"{lost.bulletins} bulletins from {day(lost.first_date)} to {day(lost.last_date)}"
        sentences.append(f"{which} never reached {lost.recipient}. {lost.reason}")
    return sentences


def _alike(receipts: dict[str, Receipt]) -> dict[Receipt, list[str]]:
    groups = defaultdict(list)
    for recipient, receipt in receipts.items():
        groups[receipt].append(recipient)
    return groups


def _status(receipt: Receipt, *, last_try: bool) -> str:
    if receipt.outcome in ("sent", "refused"):
        return receipt.outcome
    return "given_up" if last_try else "waiting"


def _tally(delivery: Delivery, status: str, as_of: date, recipients: list[str], reason: str) -> None:
    bulletin, whom = f"The bulletin of {day(as_of)}", listed(recipients)
    if status == "sent":
        delivery.sent += len(recipients)
        log.info("%s was mailed to %s.", bulletin, whom)
    elif status == "waiting":
        delivery.waiting += len(recipients)
        delivery.problems.append(f"{bulletin} is waiting to be sent to {whom}, and will be tried again. {reason}")
    else:
        delivery.problems.append(f"{bulletin} did not reach {whom}, and will not be tried again. {reason}")

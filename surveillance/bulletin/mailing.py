"""Who gets which bulletin, and whether tonight's is worth a mail."""

from collections import defaultdict
from dataclasses import dataclass
from email.message import EmailMessage

from surveillance.bulletin.assembly import Briefing
from surveillance.bulletin.content import Bulletin
from surveillance.bulletin.editions import Press
from surveillance.bulletin.phrases import Mask
from surveillance.mail.outbox import enqueue
from surveillance.mail.smtp import bare
from surveillance.settings import Settings
from surveillance.settings.email import Email
from surveillance.store import Store

NO_SENDER = "surveillance@localhost"  # for the mail that a site without [email] only saves


@dataclass(frozen=True)
class Letter:
    bulletin: Bulletin
    recipients: list[str]
    message: EmailMessage


def write_letters(whole: Bulletin, briefing: Briefing, press: Press, settings: Settings) -> list[Letter]:
    """The whole bulletin first, then one for each group of people who follow the same monitors."""
    email = settings.email
    everything = email.to if email else []
    follows: dict[str, list[str]] = defaultdict(list)
    for monitor in settings.monitors:
        for address in dict.fromkeys(map(bare, monitor.to)):
            if address.casefold() not in {bare(each).casefold() for each in everything}:
                follows[address].append(monitor.name)
    groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for address, names in follows.items():
        groups[tuple(names)].append(address)

    editions = [(whole, everything)]
    editions += [(briefing.bulletin(list(map(settings.monitor, names))), group) for names, group in groups.items()]
    sender, mask = email.sender if email else NO_SENDER, Mask(settings.bulletin.mask_below)
    return [Letter(bulletin, to, press.mail(bulletin, sender, to, mask)) for bulletin, to in editions]


def post(store: Store, letter: Letter, email: Email, run_id: int, *, resend: bool) -> None:
    bulletin = letter.bulletin
    if resend or not bulletin.is_quiet or _all_clear_is_due(store, letter, email):
        enqueue(
            store,
            run_id=run_id,
            as_of=bulletin.as_of,
            message=letter.message,
            recipients=letter.recipients,
            fingerprint=bulletin.fingerprint,
            again=resend,
        )


def _all_clear_is_due(store: Store, letter: Letter, email: Email) -> bool:
    as_of = letter.bulletin.as_of
    last = store.value("bulletin/last_mailed", recipients=list(map(bare, letter.recipients)))
    if email.all_clear == "daily" or last == as_of:  # it takes back what an earlier run of this night reported
        return True
    return email.all_clear == "weekly" and (last is None or (as_of - last).days >= 7)

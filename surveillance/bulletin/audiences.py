"""Who gets which bulletin."""

from collections import defaultdict
from dataclasses import dataclass

from surveillance.bulletin.results import NightResults
from surveillance.mail.smtp import bare


@dataclass(frozen=True)
class Audience:
    """People who get the same bulletin."""

    recipients: list[str]
    monitors: list[str]
    sees_all: bool


def audiences_of(results: NightResults) -> list[Audience]:
    """The readers of the whole bulletin, then each group of people who follow the same monitors."""
    email = results.snapshot.settings.email
    whole = Audience(email.to if email else [], list(results.readers), sees_all=True)
    if results.rehearsal:
        return [whole]

    served = {bare(address).casefold() for address in whole.recipients}
    follows: dict[str, list[str]] = defaultdict(list)
    for monitor, readers in results.readers.items():
        for address in dict.fromkeys(map(bare, readers)):
            if address.casefold() not in served:
                follows[address].append(monitor)

    groups: dict[tuple[str, ...], list[str]] = defaultdict(list)
    for address, monitors in follows.items():
        groups[tuple(monitors)].append(address)
    return [whole, *(Audience(group, list(monitors), sees_all=False) for monitors, group in groups.items())]

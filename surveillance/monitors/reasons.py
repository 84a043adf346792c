"""A signal's reason: a message on its way into the store, and on its way back out.

The store keeps the message's code in `reason_code`, and its English, with the figures, in `reason`.
A method gives its own reasons in its own module. Here are those that the records and the budget add.
"""

from typing import NamedTuple

from surveillance.core.language import ENGLISH, speaking
from surveillance.core.messages import Counted, Message
from surveillance.methods.periods import Period
from surveillance.monitors.gists import GISTS

HELD_BACK = Message("held_back", "held back by the budget of alerts by chance")


def misfit(given: Period, wanted: Period) -> Message:
    return Message(
        "periods_do_not_fit", "counts by {given} do not add up to counts by {wanted}", given=given, wanted=wanted
    )


def partial_total(areas: int) -> Message:
    return Counted(
        "partial_total",
        "the total leaves out {count} area whose count is unknown",
        "the total leaves out {count} areas whose counts are unknown",
        areas,
    )


class StoredReason(NamedTuple):
    code: str
    english: str


def stored(reason: Message) -> StoredReason:
    """The same whatever language the site speaks."""
    with speaking(ENGLISH):
        return StoredReason(reason.code, str(reason))


def reason_message(reason_code: str, reason: str) -> Message:
    """A stored signal's reason, for a reader."""
    return _Retold(reason_code, "{reason}", reason=reason)


class _Retold(Message):
    """In English, the stored words. Their figures are not kept apart, so another language gives the code's gist."""

    def __str__(self) -> str:
        english: str = self.values["reason"]
        gist = GISTS.get(self.code)
        if gist is None or str(gist) == gist.english:
            return english
        return str(gist)

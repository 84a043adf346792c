"""Errors that are meant for the user's eyes."""

from collections.abc import Iterable
from difflib import get_close_matches

from surveillance.core.messages import NOTHING, Message, verbatim


class SurveillanceError(Exception):
    """The work could not be done. The message says why, and what to do."""

    exit_status = 1

    def __init__(self, message: Message | str = "") -> None:
        super().__init__(str(message))
        self.message = message if isinstance(message, Message) else verbatim(message)


class InputError(SurveillanceError):
    """A file, setting or argument is wrong. Nothing was changed."""

    exit_status = 2


class SettingError(InputError):
    """A setting is wrong, so that only a change to the settings can mend it. A night that meets one exits with 2."""


def nearest(word: str, known: Iterable[str], cutoff: float = 0.5) -> Message:
    """A sentence that names the known word most like this one, after a space; NOTHING if none is like it."""
    spellings = {spelling.casefold(): spelling for spelling in known}
    matches = get_close_matches(word.casefold(), spellings, n=1, cutoff=cutoff)
    if not matches:
        return NOTHING
    return Message("did_you_mean", ' Did you mean "{word}"?', word=spellings[matches[0]])

"""Errors that are meant for the user's eyes."""

from collections.abc import Iterable
from difflib import get_close_matches


class SurveillanceError(Exception):
    """The work could not be done. The message says why, and what to do."""

    exit_status = 1


class InputError(SurveillanceError):
    """A file, setting or argument is wrong. Nothing was changed."""

    exit_status = 2


def nearest(word: str, known: Iterable[str], cutoff: float = 0.5) -> str:
    """A sentence to append to an error, naming the known word most like this one; empty if none is."""
    spellings = {spelling.casefold(): spelling for spelling in known}
    matches = get_close_matches(word.casefold(), spellings, n=1, cutoff=cutoff)
    return f' Did you mean "{spellings[matches[0]]}"?' if matches else ""

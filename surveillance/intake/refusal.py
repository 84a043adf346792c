"""The error for a file that cannot be taken."""

import errno
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from surveillance.core.errors import SurveillanceError
from surveillance.core.messages import Message, sentences
from surveillance.core.remedies import MendableError, Remedy
from surveillance.store import DATABASE_ERRORS

_LONGEST_QUOTE = 60


class RefusedError(MendableError):
    """`summary` quotes nothing from inside the file, so it may be logged and mailed. `message` may quote values.

    Each of `remedies` is one way to load the file: the command line prints it as a whole command.
    """

    def __init__(
        self, source: str, summary: Message, message: Message | None = None, remedies: Sequence[Remedy] = ()
    ) -> None:
        super().__init__(message or about(source, summary), remedies)
        self.source = source
        self.summary = summary

    def __reduce__(self) -> tuple[type["RefusedError"], tuple[str, Message, Message, list[Remedy]]]:
        return RefusedError, (self.source, self.summary, self.message, self.remedies)


def about(source: str, words: Message) -> Message:
    return Message("about_source", "{source}: {words}", source=source, words=words)


def about_cell(source: str, row: int, field: str, value: str, cause: Message) -> Message:
    return Message(
        "about_cell",
        "{source}, row {row}, {field}: {value} {cause}.",
        source=source,
        row=row,
        field=field,
        value=quoted(value),
        cause=cause,
    )


def explained(source: str, summary: Message, detail: Message | None, remedies: Sequence[Remedy] = ()) -> RefusedError:
    """A refusal whose detail may quote the file."""
    return RefusedError(source, summary, sentences(about(source, summary), detail), remedies)


def quoted(value: str) -> str:
    """In quotes, short, on one line, and with nothing that a terminal would obey."""
    letters = [letter if letter.isprintable() else repr(letter)[1:-1] for letter in value[:_LONGEST_QUOTE]]
    if len(value) > _LONGEST_QUOTE:
        letters.append("...")
    return f'"{"".join(letters)}"'


def quoted_list(values: Sequence[str], most: int = 20) -> Message:
    shown = [quoted(value) for value in values[:most]]
    if len(values) <= most:
        return Message("quoted_values", "{shown:commas}", shown=shown)
    return Message("quoted_values_and_more", "{shown:commas} and {more} more", shown=shown, more=len(values) - most)


@contextmanager
def damage_refused(source: str, what: Message) -> Iterator[None]:
    """Libraries meet a damaged file with errors of every type. A full disk is no fault of the file's."""
    try:
        yield
    except (SurveillanceError, MemoryError, KeyboardInterrupt, SystemExit, *DATABASE_ERRORS):
        raise
    except BaseException as failure:  # a panic in a library's Rust is no Exception
        if getattr(failure, "errno", None) not in (None, errno.EINVAL):
            raise
        summary = Message("file_damaged", "{what} is cut short, damaged or locked with a password.", what=what)
        raise RefusedError(source, summary) from failure

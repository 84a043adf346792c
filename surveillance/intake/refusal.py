"""The error for a file that cannot be taken."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager

from surveillance.core.errors import InputError, SurveillanceError
from surveillance.store import DATABASE_ERRORS

_LONGEST_QUOTE = 60


class RefusedError(InputError):
    """`summary` quotes nothing from inside the file, so it may be logged and mailed. `message` may quote values."""

    def __init__(self, source: str, summary: str, message: str | None = None) -> None:
        super().__init__(message or f"{source}: {summary}")
        self.source = source
        self.summary = summary

    def __reduce__(self) -> tuple[type["RefusedError"], tuple[str, str, str]]:
        return RefusedError, (self.source, self.summary, str(self))


def explained(source: str, summary: str, detail: object) -> RefusedError:
    """A refusal whose detail, such as a library's own words, may quote the file."""
    return RefusedError(source, summary, f"{source}: {summary} {detail}".rstrip())


def printable(text: str) -> str:
    """The text on one line, with nothing that a terminal would obey."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def quoted(value: str) -> str:
    return '"' + printable(value[:_LONGEST_QUOTE]) + ("..." if len(value) > _LONGEST_QUOTE else "") + '"'


def listed(values: list[str], most: int = 20) -> str:
    return ", ".join(map(quoted, values[:most])) + (f" and {len(values) - most} more" if len(values) > most else "")


@contextmanager
def damage_refused(source: str, what: str) -> Iterator[None]:
    """Libraries meet a damaged file with errors of every type. A full disk is no fault of the file's."""
    try:
        yield
    except (SurveillanceError, MemoryError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as failure:  # a panic in a library's Rust is no Exception
        if isinstance(failure, DATABASE_ERRORS) or getattr(failure, "errno", None) not in (None, errno.EINVAL):
            raise
        raise RefusedError(source, f"the {what} is cut short, damaged or locked with a password.") from failure

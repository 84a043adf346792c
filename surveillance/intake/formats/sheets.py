"""Choosing among the sheets of a workbook, or the tables of a database."""

from collections.abc import Callable

from surveillance.core.errors import nearest
from surveillance.intake.formats.raw import Request
from surveillance.intake.refusal import RefusedError, explained, listed, quoted
from surveillance.settings.feed import column_name


def choose_sheet(names: list[str], header_of: Callable[[str], list[str]], request: Request, what: str = "sheet") -> str:
    """The one that was asked for, or else the only one that could hold the records."""
    if not names:
        raise RefusedError(request.source, f"the file has no {what}.")
    if (asked := request.wanted.reading.sheet) is not None:
        for name in sorted(names, key=lambda name: name != asked):
            if name.casefold().strip() == asked.casefold().strip():
                return name
        if asked.isdecimal() and 1 <= int(asked) <= len(names):
            return names[int(asked) - 1]
        raise explained(request.source, f"there is no {what} {quoted(asked)}.{nearest(asked, names)}", _all(names))
    if len(names) == 1:
        return names[0]

    headers = {name: header_of(name) for name in names}
    fitting = [name for name in names if request.wanted.met_by(headers[name])]
    called_so = [name for name in fitting if column_name(name) in [kind.name for kind in request.wanted.kinds]]
    candidates = called_so or fitting or [name for name in names if any(headers[name])] or names[:1]
    if len(candidates) > 1:
        summary = f"{'more than one' if fitting else 'no'} {what} has the columns needed. Choose one with --sheet NAME."
        raise explained(request.source, summary, _all(candidates))
    return candidates[0]


def _all(names: list[str]) -> str:
    return f"It has {listed(names)}."

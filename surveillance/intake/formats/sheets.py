"""Choosing among the sheets of a workbook, or the tables of a database."""

from collections.abc import Callable

from surveillance.core.errors import nearest
from surveillance.core.messages import Message
from surveillance.core.remedies import Remedy
from surveillance.intake.formats.base import ReadContext
from surveillance.intake.refusal import RefusedError, explained, quoted, quoted_list
from surveillance.settings.names import column_name

_MOST_OFFERED = 20


def choose_sheet(names: list[str], header_of: Callable[[str], list[str]], context: ReadContext, noun: Message) -> str:
    """The one that was asked for, or else the only one that could hold the records. `noun` is "sheet" or "table"."""
    if not names:
        raise RefusedError(context.source, Message("sheets_none", "the file has no {noun}.", noun=noun))
    if context.reading.sheet is not None:
        return _asked_for(context.reading.sheet, names, context.source, noun)
    if len(names) == 1:
        return names[0]

    headers = {name: header_of(name) for name in names}
    kinds = [kind.name for kind in context.wanted.kinds]
    filled = [name for name in names if any(headers[name])]
    fitting = [name for name in names if context.wanted.met_by(headers[name])]
    named_for_its_kind = [name for name in fitting if column_name(name) in kinds]
    candidates = named_for_its_kind or fitting or filled or names[:1]
    if len(candidates) == 1:
        return candidates[0]

    if fitting:
        summary = Message(
            "sheets_several_fit",
            "more than one {noun} has the columns needed. Choose one with --sheet NAME.",
            noun=noun,
        )
    else:
        summary = Message(
            "sheets_none_fits", "no {noun} has the columns needed. Choose one with --sheet NAME.", noun=noun
        )
    raise explained(
        context.source, summary, _it_has(candidates), [Remedy(("--sheet", name)) for name in candidates[:_MOST_OFFERED]]
    )


def _asked_for(asked: str, names: list[str], source: str, noun: Message) -> str:
    """By its name, in any case, or by its number from 1."""
    if asked in names:
        return asked
    for name in names:
        if name.casefold().strip() == asked.casefold().strip():
            return name
    if asked.isdecimal() and 1 <= int(asked) <= len(names):
        return names[int(asked) - 1]
    summary = Message(
        "no_such_sheet", "there is no {noun} {name}.{hint}", noun=noun, name=quoted(asked), hint=nearest(asked, names)
    )
    raise explained(source, summary, _it_has(names))


def _it_has(names: list[str]) -> Message:
    return Message("sheets_seen", "It has {names}.", names=quoted_list(names))

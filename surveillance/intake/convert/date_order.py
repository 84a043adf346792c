"""Whether 03/04/2024 has its day or its month first. It is never guessed."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from surveillance.core.messages import Message, lines
from surveillance.core.remedies import Remedy
from surveillance.intake.convert.date_columns import DateColumn, Spelling
from surveillance.intake.convert.dates import numeric_parts, plain
from surveillance.intake.refusal import RefusedError, about_cell, quoted

_YEAR_MAY_BE_FIRST = re.compile(r"\d\d-(0[1-9]|1[0-2])-([0-2]\d|3[01])")
_ADVICE = Message("date_order_advice", "Pass --day-first or --month-first.")
_ORDERS = (Remedy(("--day-first",)), Remedy(("--month-first",)))


@dataclass
class _Evidence:
    """The first spelling of each sort in a column."""

    matters: bool = False
    proofs: dict[bool, Spelling] = field(default_factory=dict)  # by whether they prove that the day is first
    doubtful: tuple[Spelling, int, int] | None = None  # and its first two numbers
    year_may_be_first: Spelling | None = None


def orders_proven(column: DateColumn) -> set[bool]:
    """True stands for the day first."""
    return set(_evidence(column).proofs)


def settle_order(
    source: str, columns: list[DateColumn], day_first: bool | None, also_proven: Iterable[bool] = ()
) -> None:
    """Set each column's order: by the flag; or else by its own proof; or else by that of the file's other dates.

    `also_proven` are the orders that were proven by rows which have been dropped.
    """
    evidence = [_evidence(column) for column in columns]
    proven_by_file = {order for found in evidence for order in found.proofs} or set(also_proven)
    for column, found in zip(columns, evidence, strict=True):
        if found.matters and day_first is not None:
            column.day_first = day_first
        elif found.matters:
            column.day_first = _proven_order(source, column, found, proven_by_file)


def _evidence(column: DateColumn) -> _Evidence:
    found = _Evidence()
    for spelling in column.spellings:
        for text in map(plain, spelling.parts.values()):
            parts = numeric_parts(text)
            if not parts:
                continue
            found.matters = True
            first, second, _ = parts
            smaller, larger = sorted((first, second))
            if _YEAR_MAY_BE_FIRST.fullmatch(text):
                found.year_may_be_first = found.year_may_be_first or spelling
            if 1 <= smaller <= 12 < larger <= 31:
                found.proofs.setdefault(first > 12, spelling)
            elif 1 <= smaller < larger <= 12:
                found.doubtful = found.doubtful or (spelling, first, second)
    return found


def _proven_order(source: str, column: DateColumn, found: _Evidence, proven_by_file: set[bool]) -> bool | None:
    """None if either order gives the same days."""

    def refusal(
        spelling: Spelling, cause: Message, advice: Message, remedies: Sequence[Remedy] = _ORDERS
    ) -> RefusedError:
        summary = Message(
            "date_order_uncertain",
            "the order of day and month in {field} is not certain. {advice}",
            field=column.field,
            advice=_ADVICE,
        )
        cell = about_cell(source, spelling.first_row, column.field, spelling.shown, cause)
        return RefusedError(source, summary, lines(cell, advice), remedies)

    if found.year_may_be_first:
        raise refusal(
            found.year_may_be_first,
            Message("date_year_either_end", "could have its year first or last"),
            Message("date_year_last_advice", "If it is last: pass --day-first or --month-first."),
        )
    if len(found.proofs) == 2:
        other = found.proofs[False]
        cause = Message(
            "date_both_orders",
            "has the day first, but {other} in row {row} has the month first",
            other=quoted(other.shown),
            row=other.first_row,
        )
        advice = Message("date_both_orders_advice", "Correct the dates. Pass --day-first or --month-first.")
        raise refusal(found.proofs[True], cause, advice, remedies=())

    orders = set(found.proofs) or proven_by_file
    if len(orders) == 1:
        return next(iter(orders))
    if found.doubtful:
        spelling, first, second = found.doubtful
        one, another = date(2000, second, first), date(2000, first, second)  # the year is not shown
        cause = Message("date_either_order", "could be {one:day} or {another:day}", one=one, another=another)
        raise refusal(spelling, cause, _ADVICE)
    return None

"""Criteria as SQL. A user's values go in as literals, and nothing that a user typed goes in as code."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from surveillance.core.errors import SettingError
from surveillance.core.messages import Message
from surveillance.settings.criteria import ORDERINGS, YES, Criterion, as_date, as_number
from surveillance.store.statements import Sql, statement

_NUMBERS = ("DOUBLE", "INTEGER", "BIGINT")


@dataclass(frozen=True)
class Cell:
    """Where a criterion finds its value in a row."""

    sql: Sql
    type: str = "VARCHAR"


BLANK = Cell(Sql("NULL"))
"""For records that lack the column."""


def keeps(where: Sequence[Sql], unless: Sequence[Sql], *, blank_meets_where: bool = False) -> Sql:
    """Whether a row meets all of the first, and none of the second."""
    return statement("store/keeps", where=where, unless=unless, blank_meets_where=blank_meets_where)


def meets(criterion: Criterion, cell: Cell) -> Sql:
    """Whether a row meets it: NULL where its cell is blank, or is not the number or date that is asked about."""
    compared_as, values = _comparison(criterion, cell)
    return statement("store/meets", cell=cell.sql, compared_as=compared_as, sign=criterion.sign or "=", values=values)


def _comparison(criterion: Criterion, cell: Cell) -> tuple[str, Sequence[str | float | date | None]]:
    if not criterion.sign:
        return ("number", [1.0]) if cell.type in _NUMBERS else ("text", list(YES))
    dates = [as_date(value) for value in criterion.values]
    numbers = [as_number(value) for value in criterion.values]
    is_ordering = criterion.sign in ORDERINGS

    if cell.type == "DATE" or (is_ordering and cell.type not in _NUMBERS and None not in dates):
        if None in dates:
            raise SettingError(
                Message(
                    "criterion_needs_date",
                    '"{criterion}": {column} holds dates, so give one as YYYY-MM-DD.',
                    criterion=str(criterion),
                    column=criterion.column,
                )
            )
        return "date", dates
    if cell.type in _NUMBERS or is_ordering:
        if None in numbers:
            value = criterion.values[numbers.index(None)]
            raise SettingError(
                Message(
                    "criterion_needs_number",
                    '"{criterion}": "{value}" is not a number.',
                    criterion=str(criterion),
                    value=value,
                )
            )
        return "number", numbers
    return "text", list(criterion.values)

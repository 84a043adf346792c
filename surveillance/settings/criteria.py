"""The one small language in which monitors, studies, cluster tests and loads choose records.

    sex=female    age>=65    onset_date<2024-01-01    outcome!=died    hospitalised

A bare column means yes. Text is compared without regard to case, and a blank never matches.
store/criteria.py puts a criterion into SQL.
"""

import math
import re
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator

from surveillance.core.errors import InputError
from surveillance.core.messages import Message
from surveillance.settings.names import column_name

YES = ("1", "yes", "y", "true", "si", "sí")
NO = ("0", "no", "n", "false")
ORDERINGS = ("<", "<=", ">", ">=")

_SIGN = re.compile("<=|>=|!=|=|<|>")

Given = str | Sequence[str] | Mapping[str, Sequence[str]]
"""One criterion, a list of them, or a table of columns and the values that each may have."""


@dataclass(frozen=True)
class Criterion:
    typed_column: str
    sign: str = ""
    values: tuple[str, ...] = ()
    """With "=", any one of them will do."""

    @property
    def column(self) -> str:
        """As records keep it."""
        return column_name(self.typed_column)

    @property
    def value(self) -> str:
        return self.values[0] if self.values else ""

    def __str__(self) -> str:
        return f"{self.column}{self.sign}{' or '.join(self.values)}"


def parse_criterion(text: str) -> Criterion:
    found = _SIGN.search(text)
    if found is None:
        return Criterion(text.strip())
    column, sign, value = text.partition(found[0])
    if not value.strip():
        raise InputError(
            Message("criterion_no_value", '"{criterion}": a value must follow "{sign}".', criterion=text, sign=sign)
        )
    return Criterion(column.strip(), sign, (value.strip(),))


def criteria_of(given: Given) -> tuple[Criterion, ...]:
    """Several "=" on one column become one criterion, since no record could meet them all."""
    if isinstance(given, Mapping):
        return tuple(Criterion(column, "=", tuple(values)) for column, values in given.items())
    texts = [given] if isinstance(given, str) else given
    criteria: dict[object, Criterion] = {}
    for criterion in map(parse_criterion, texts):
        key = criterion.column if criterion.sign == "=" else criterion
        if criterion.sign == "=" and key in criteria:
            criterion = replace(criterion, values=(*criteria[key].values, criterion.value))
        criteria[key] = criterion
    return tuple(criteria.values())


def as_number(value: str) -> float | None:
    with suppress(ValueError):
        if not math.isnan(float(value)):
            return float(value)
    return None


def as_date(value: str) -> date | None:
    with suppress(ValueError):
        if re.fullmatch(r"\d{4}-\d\d?-\d\d?", value):
            return date(*map(int, value.split("-")))
    return None


def _as_text(given: Any) -> Any:
    """TOML gives numbers, dates and truths their own types."""
    if isinstance(given, str):
        return [given]
    if not isinstance(given, Mapping):
        return given
    table = {}
    for column, values in given.items():
        listed = values if isinstance(values, list | tuple) else [values]
        if not listed:
            raise ValueError(Message("criterion_no_values", "an empty list of values would keep nobody."))
        table[column] = [str(value) if isinstance(value, int | float | date) else value for value in listed]
    return table


def _parses(given: Given) -> Given:
    try:
        criteria = criteria_of(given)
    except InputError as wrong:
        raise ValueError(wrong.message) from None
    for criterion in criteria:
        if criterion.sign in ORDERINGS and as_number(criterion.value) is None and as_date(criterion.value) is None:
            raise ValueError(
                Message(
                    "criterion_needs_number_or_date",
                    '"{criterion}": "{value}" is neither a number nor a date as YYYY-MM-DD.',
                    criterion=str(criterion),
                    value=criterion.value,
                )
            )
    return given


Criteria = Annotated[tuple[str, ...] | dict[str, tuple[str, ...]], BeforeValidator(_as_text), AfterValidator(_parses)]
"""The type of a `where` or `unless` among settings. It keeps the form that was given: see `criteria_of`."""

"""What --where, --factor and --control ask of a column: sex=female, age>=65, or just its name."""

import operator
import re
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from surveillance.core.errors import InputError, nearest
from surveillance.methods.arrays import Bools
from surveillance.settings.feed import column_name

MOST_GROUPS = 50

_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_YES = ["1", "yes", "y", "true", "si", "sí"]
_NO = ["0", "no", "n", "false"]

Group = tuple[str, Bools]


@dataclass(frozen=True)
class Criterion:
    """A blank never meets a criterion. Text is compared without regard to case."""

    column: str
    sign: str | None
    value: str

    @classmethod
    def parse(cls, text: str, rows: pd.DataFrame) -> Self:
        name, sign, value = [*re.split("(<=|>=|!=|=|<|>)", text, maxsplit=1), "", ""][:3]
        column = column_name(name)
        if column not in rows:
            hint = nearest(column, rows.columns) or f" The columns are: {', '.join(rows.columns)}."
            raise InputError(f'"{text}": there is no column "{name.strip()}".{hint}')
        if sign and not value.strip():
            raise InputError(f'"{text}": a value must follow "{sign}".')
        return cls(column, sign or None, value.strip())

    def __str__(self) -> str:
        return f"{self.column}{self.sign or ''}{self.value}"

    def blank(self, rows: pd.DataFrame) -> Bools:
        return rows[self.column].isna().to_numpy()

    def holds(self, rows: pd.DataFrame) -> Bools:
        column = rows[self.column]
        if self.sign is None:
            if self.divides(rows):
                raise InputError(f'"{self}" is not a column of yes and no. Give a value, as in {self}=VALUE.')
            return _folded(column).isin(_YES).to_numpy()
        if self.sign in _ORDERS or not pd.api.types.is_string_dtype(column.dtype):
            values, limit = self._comparable(column)
            met = _ORDERS.get(self.sign, operator.eq)(values, limit)
        else:
            met = _folded(column) == self.value.casefold()
        return np.asarray((~met if self.sign == "!=" else met) & column.notna(), dtype=np.bool_)

    def divides(self, rows: pd.DataFrame) -> bool:
        """Whether this is a bare column whose values name groups, and are not yes and no."""
        return self.sign is None and not _folded(rows[self.column].dropna()).isin(_YES + _NO).all()

    def groups(self, rows: pd.DataFrame, *, both_sides: bool) -> list[Group]:
        """Each value of a bare column; otherwise those who meet this, and if asked those who do not."""
        if not self.divides(rows):
            met = self.holds(rows)
            return [(str(self), met), (f"not {self}", ~met & ~self.blank(rows))][: 1 + both_sides]
        spelt = _text(rows[self.column])
        code, values = pd.factorize(spelt.str.casefold(), sort=True)
        if len(values) > MOST_GROUPS:
            raise InputError(
                f'"{self}" has {len(values):,} values, too many to test each. '
                f"Choose one ({self}=VALUE) or a limit ({self}>=NUMBER)."
            )
        return [(f"{self}={spelt[code == each].iloc[0]}", code == each) for each in range(len(values))]

    def why_nobody(self, rows: pd.DataFrame) -> str:
        known = _text(rows[self.column]).dropna().unique()[:10_000]
        return f'No row has "{self}".{nearest(self.value, known) if self.sign == "=" else ""}'

    def _comparable(self, column: "pd.Series[Any]") -> tuple["pd.Series[Any]", Any]:
        if pd.api.types.is_datetime64_any_dtype(column):
            limit = pd.to_datetime(self.value, format="%Y-%m-%d", errors="coerce")
            if pd.isna(limit):
                raise InputError(f'"{self}": {self.column} holds dates, so give one as YYYY-MM-DD.')
            return column, limit
        numbers, number = pd.to_numeric(column, errors="coerce"), pd.to_numeric(self.value, errors="coerce")
        if pd.isna(number):
            raise InputError(f'"{self}": "{self.value}" is not a number.')
        if (unread := column[numbers.isna() & column.notna()]).size:
            raise InputError(f'"{self}": {self.column} holds "{unread.iloc[0]}", which is not a number.')
        return numbers, number


def _text(column: "pd.Series[Any]") -> "pd.Series[str]":
    text = column.astype("str")
    return text.str.removesuffix(".0") if pd.api.types.is_float_dtype(column) else text.str.strip()


def _folded(column: "pd.Series[Any]") -> "pd.Series[str]":
    return _text(column).str.casefold()

"""What --where, --factor and --control ask of a column: sex=female, age>=65, or just its name."""

import operator
import re
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pandas as pd

from surveillance.core.errors import InputError, nearest
from surveillance.core.messages import NOTHING, Message, verbatim
from surveillance.methods.arrays import Bools
from surveillance.settings.names import column_name

MOST_GROUPS = 50

_SIGN = re.compile("<=|>=|!=|=|<|>")
_ORDERS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
_YES = ["1", "yes", "y", "true", "si", "sí"]
_NO = ["0", "no", "n", "false"]
_MOST_VALUES_SEARCHED = 10_000


@dataclass(frozen=True)
class Group:
    """Some of the rows, and what they have in common."""

    name: Message
    members: Bools


@dataclass(frozen=True)
class Criterion:
    """A blank never meets a criterion. Text is compared without regard to case."""

    column: str
    sign: str = ""
    value: str = ""

    @classmethod
    def parse(cls, text: str, rows: pd.DataFrame) -> Self:
        found = _SIGN.search(text)
        name, sign, value = text.partition(found[0]) if found else (text, "", "")
        column = column_name(name)
        if column not in rows:
            known = Message(
                "criterion_known_columns", " The columns are: {columns:commas}.", columns=list(rows.columns)
            )
            raise InputError(
                Message(
                    "criterion_no_column",
                    '"{criterion}": there is no column "{column}".{hint}',
                    criterion=text,
                    column=name.strip(),
                    hint=nearest(column, rows.columns) or known,
                )
            )
        if sign and not value.strip():
            raise InputError(
                Message("criterion_no_value", '"{criterion}": a value must follow "{sign}".', criterion=text, sign=sign)
            )
        return cls(column, sign, value.strip())

    def __str__(self) -> str:
        return f"{self.column}{self.sign}{self.value}"

    def blank(self, rows: pd.DataFrame) -> Bools:
        return rows[self.column].isna().to_numpy()

    def holds(self, rows: pd.DataFrame) -> Bools:
        column = rows[self.column]
        if self.names_groups(rows):
            raise InputError(
                Message(
                    "criterion_not_yes_and_no",
                    '"{column}" is not a column of yes and no. Give a value, as in {column}=VALUE.',
                    column=self.column,
                )
            )
        if not self.sign:
            return _folded(column).isin(_YES).to_numpy()
        if self.sign in _ORDERS or not pd.api.types.is_string_dtype(column.dtype):
            values, limit = self._comparable(column)
            met = _ORDERS.get(self.sign, operator.eq)(values, limit)
        else:
            met = _folded(column) == self.value.casefold()
        if self.sign == "!=":
            met = ~met
        return np.asarray(met & column.notna(), dtype=np.bool_)

    def names_groups(self, rows: pd.DataFrame) -> bool:
        """Whether this is a bare column whose values name groups, and are not yes and no."""
        return not self.sign and not _folded(rows[self.column].dropna()).isin(_YES + _NO).all()

    def groups(self, rows: pd.DataFrame, *, both_sides: bool) -> list[Group]:
        """Each value of a bare column; otherwise those who meet this, and if asked those who do not."""
        if self.names_groups(rows):
            return self._group_for_each_value(rows)
        met = self.holds(rows)
        groups = [Group(verbatim(str(self)), met)]
        if both_sides:
            name = Message("criterion_not_met", "not {criterion}", criterion=str(self))
            groups.append(Group(name, ~met & ~self.blank(rows)))
        return groups

    def why_nobody(self, rows: pd.DataFrame) -> Message:
        hint = NOTHING
        if self.sign == "=":
            values = _text(rows[self.column]).dropna().unique()
            hint = nearest(self.value, values[:_MOST_VALUES_SEARCHED])
        return Message("criterion_met_by_nobody", 'No row has "{criterion}".{hint}', criterion=str(self), hint=hint)

    def _group_for_each_value(self, rows: pd.DataFrame) -> list[Group]:
        spellings = _text(rows[self.column])
        group_of_row, values = pd.factorize(spellings.str.casefold(), sort=True)
        if len(values) > MOST_GROUPS:
            raise InputError(
                Message(
                    "criterion_too_many_values",
                    '"{column}" has {values:whole} values, too many to test each. '
                    "Choose one ({column}=VALUE) or a limit ({column}>=NUMBER).",
                    column=self.column,
                    values=len(values),
                )
            )
        groups = []
        for number in range(len(values)):
            members = group_of_row == number
            groups.append(Group(verbatim(f"{self.column}={spellings[members].iloc[0]}"), members))
        return groups

    def _comparable(self, column: "pd.Series[Any]") -> tuple["pd.Series[Any]", Any]:
        """The column and our value, both as dates or both as numbers."""
        if pd.api.types.is_datetime64_any_dtype(column):
            day = pd.to_datetime(self.value, format="%Y-%m-%d", errors="coerce")
            if pd.isna(day):
                raise InputError(
                    Message(
                        "criterion_needs_date",
                        '"{criterion}": {column} holds dates, so give one as YYYY-MM-DD.',
                        criterion=str(self),
                        column=self.column,
                    )
                )
            return column, day
        number = pd.to_numeric(self.value, errors="coerce")
        if pd.isna(number):
            raise InputError(
                Message(
                    "criterion_needs_number",
                    '"{criterion}": "{value}" is not a number.',
                    criterion=str(self),
                    value=self.value,
                )
            )
        numbers = pd.to_numeric(column, errors="coerce")
        unread = column[numbers.isna() & column.notna()]
        if unread.size:
            raise InputError(
                Message(
                    "criterion_column_not_numbers",
                    '"{criterion}": {column} holds "{value}", which is not a number.',
                    criterion=str(self),
                    column=self.column,
                    value=unread.iloc[0],
                )
            )
        return numbers, number


def _text(column: "pd.Series[Any]") -> "pd.Series[str]":
    text = column.astype("str")
    if pd.api.types.is_float_dtype(column):  # whole numbers become floats beside a blank
        return text.str.removesuffix(".0")
    return text.str.strip()


def _folded(column: "pd.Series[Any]") -> "pd.Series[str]":
    return _text(column).str.casefold()

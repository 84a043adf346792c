"""Which of a test's rows meet a criterion. The language is that of settings/criteria.py."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from surveillance.core.errors import InputError, nearest
from surveillance.core.messages import NOTHING, Message
from surveillance.methods.arrays import Bools
from surveillance.settings.criteria import NO, YES, Criterion, as_date
from surveillance.store import Sql
from surveillance.store.connection import connect
from surveillance.store.criteria import Cell, meets

_MOST_VALUES_SEARCHED = 10_000


def column_of(criterion: Criterion, rows: pd.DataFrame) -> "pd.Series[Any]":
    if criterion.column in rows:
        return rows[criterion.column]
    known = Message("criterion_known_columns", " The columns are: {columns:commas}.", columns=list(rows.columns))
    raise InputError(
        Message(
            "criterion_no_column",
            '"{criterion}": there is no column "{column}".{hint}',
            criterion=str(criterion),
            column=criterion.typed_column,
            hint=nearest(criterion.column, rows.columns) or known,
        )
    )


def is_blank(criterion: Criterion, rows: pd.DataFrame) -> Bools:
    return column_of(criterion, rows).isna().to_numpy()


def names_values(criterion: Criterion, rows: pd.DataFrame) -> bool:
    """Whether this is a bare column whose values are not yes and no."""
    return not criterion.sign and not folded(column_of(criterion, rows).dropna()).isin(YES + NO).all()


def holds(criterion: Criterion, rows: pd.DataFrame) -> Bools:
    """A blank never meets a criterion. A value that cannot be compared is refused, and not taken for a blank."""
    column = column_of(criterion, rows)
    if names_values(criterion, rows):
        raise InputError(
            Message(
                "criterion_not_yes_and_no",
                '"{column}" is not a column of yes and no. Give a value, as in {column}=VALUE.',
                column=criterion.column,
            )
        )
    if not criterion.sign:
        return folded(column).isin(YES).to_numpy()

    value_of_row, values = pd.factorize(column)
    met = _met_by(criterion, pd.Series(values))
    if None in met:
        raise InputError(_cannot_compare(criterion, values[met.index(None)]))
    return np.array([*met, False], np.bool_)[value_of_row]  # a blank's value is -1


def met_by_some(criterion: Criterion, rows: pd.DataFrame) -> Bools:
    """As `holds`. But a value that no row has is refused as mistyped, even beside others that some have."""
    met = np.zeros(len(rows), np.bool_)
    for one in [replace(criterion, values=(value,)) for value in criterion.values] or [criterion]:
        by_one = holds(one, rows)
        if not by_one.any():
            raise InputError(why_nobody(one, rows))
        met |= by_one
    return met


def without(rows: pd.DataFrame, unless: Iterable[Criterion]) -> pd.DataFrame:
    """The rows that meet none of these."""
    dropped = np.zeros(len(rows), np.bool_)
    for criterion in unless:
        dropped |= holds(criterion, rows)
    return rows[~dropped]


def as_typed(asked: Iterable[Criterion]) -> tuple[str, ...]:
    """The texts from which `criteria_of` makes these again."""
    return tuple(f"{each.typed_column}{each.sign}{value}" for each in asked for value in each.values or [""])


def why_nobody(criterion: Criterion, rows: pd.DataFrame) -> Message:
    hint = NOTHING
    if criterion.sign == "=":
        values = as_text(rows[criterion.column]).dropna().unique()
        hint = nearest(criterion.value, values[:_MOST_VALUES_SEARCHED])
    return Message("criterion_met_by_nobody", 'No row has "{criterion}".{hint}', criterion=str(criterion), hint=hint)


def as_text(column: "pd.Series[Any]") -> "pd.Series[str]":
    text = column.astype("str")
    if pd.api.types.is_float_dtype(column):  # whole numbers become floats beside a blank
        return text.str.removesuffix(".0")
    return text.str.strip()


def folded(column: "pd.Series[Any]") -> "pd.Series[str]":
    return as_text(column).str.casefold()


def _met_by(criterion: Criterion, values: "pd.Series[Any]") -> list[bool | None]:
    kind = "VARCHAR"
    if pd.api.types.is_datetime64_any_dtype(values):
        kind = "DATE"
    elif pd.api.types.is_numeric_dtype(values):
        kind = "DOUBLE"
    elif criterion.sign in ("=", "!="):
        # SQL's lower() would leave STRASSE and Straße apart.
        values = folded(values)
        criterion = replace(criterion, values=tuple(value.casefold() for value in criterion.values))
    met = meets(criterion, Cell(Sql("value"), kind))
    if values.empty:
        return []
    with connect(None) as store, store.from_python(values.rename("value").reset_index()) as cells:
        return store.select("clusters/met", met=met, cells=cells).values()


def _cannot_compare(criterion: Criterion, value: object) -> Message:
    details = {"criterion": str(criterion), "column": criterion.column, "value": value}
    if as_date(criterion.value):
        return Message(
            "criterion_column_not_dates",
            '"{criterion}": {column} holds "{value}", which is not a date such as 2024-01-31.',
            **details,
        )
    return Message(
        "criterion_column_not_numbers", '"{criterion}": {column} holds "{value}", which is not a number.', **details
    )

"""Rows as text for a terminal, CSV for a spreadsheet and JSON for a program."""

import json
import math
import re
from datetime import date
from decimal import Decimal
from typing import TYPE_CHECKING, Any, TypeAlias

from surveillance.core.formats import number, one_line
from surveillance.core.language import ENGLISH, speaking
from surveillance.core.messages import say
from surveillance.core.rows import Column, Rows

if TYPE_CHECKING:
    import pandas as pd

AnyRows: TypeAlias = "Rows | pd.DataFrame"

# A spreadsheet runs a cell that opens like a formula. A signed number is not one.
_FORMULA = re.compile(r"(?![+-]\d*\.?\d+$)[=+\-@\t\r]")
_LONG = 50_000  # rows, from which Arrow is worth its import
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')


def as_rows(rows: AnyRows) -> Rows:
    if isinstance(rows, Rows):
        return rows
    from surveillance.text.frames import rows_of

    return rows_of(rows)


def plain(value: Any) -> Any:
    """A value as JSON has it: dates in ISO form, and unknown as None."""
    match value:
        case None | str() | int():
            return value
        case float() | Decimal():
            return float(value) if math.isfinite(value) else None
        case date():
            return value.isoformat() if value == value else None  # pandas's blank is a date that equals none
        case dict():
            return {str(key): plain(item) for key, item in value.items()}
        case list() | tuple() | Rows():
            return [plain(item) for item in value]
    from surveillance.text.frames import builtin

    return plain(builtin(value))


def as_json(value: Any) -> str:
    return json.dumps(plain(value), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def as_csv(rows: AnyRows) -> str:
    columns = [[_csv_cell(column.name), *_for_csv(column)] for column in as_rows(rows).columns]
    if len(columns) == 1:  # a blank line would be no row at all
        columns = [[cell or '""' for cell in columns[0]]]
    return "\n".join(map(",".join, zip(*columns, strict=True))) + "\n"


def _for_csv(column: Column) -> list[str]:
    """A column at a time, which is several times as fast as the csv module's row at a time."""
    types = set(map(type, column.values)) - {type(None)}
    if types == {float} and len(column.values) > _LONG:
        from surveillance.text.frames import floats_as_text

        return floats_as_text(column.values)
    if column.is_numeric and bool not in types:
        return ["" if value is None else str(value) for value in column.values]
    if types in ({str}, {bool}, set()):  # a long column has few distinct values
        cells = {value: _csv_cell(value) for value in set(column.values)}
        return list(map(cells.__getitem__, column.values))
    return list(map(_csv_cell, column.values))


def _csv_cell(value: object) -> str:
    text = _never_a_formula(_cell(value))
    if _NEEDS_QUOTES.search(text):
        return '"{}"'.format(text.replace('"', '""'))
    return text


def _never_a_formula(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) else text


def as_text(rows: AnyRows) -> str:
    columns = []
    for column in as_rows(rows).columns:
        cells = [column.name, *map(_shown, column.values)]
        align = str.rjust if column.is_numeric else str.ljust
        width = max(map(len, cells))
        columns.append([align(cell, width) for cell in cells])
    lines = ["  ".join(line).rstrip() + "\n" for line in zip(*columns, strict=True)]
    if len(lines) < 2:
        return say("No rows.") + "\n"
    return "".join(lines)


def _cell(value: object) -> str:
    match plain(value):
        case None:
            return ""
        case bool(truth):
            return str(truth).lower()
        case list(items):
            return ", ".join(map(_cell, items))
        case other:
            return str(other)


def _shown(value: object) -> str:
    """For a terminal: few digits, and no character that could move its cursor."""
    if not (isinstance(value, float) and math.isfinite(value)):
        return "".join(filter(str.isprintable, one_line(_cell(value))))
    if 0 < abs(value) < 1e-4:
        return f"{value:.2e}"
    with speaking(ENGLISH):  # rows are data, with a decimal point in any language
        return number(value, 4).replace(",", "").replace("−", "-")

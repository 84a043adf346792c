"""The tables of a cluster report, with every cell in the reader's words."""

from dataclasses import dataclass
from typing import Any, Self

import pandas as pd

from surveillance.clusters.case_data import GEOGRAPHIC, PLANAR
from surveillance.clusters.definition import Caption
from surveillance.clusters.report.text import MOST_ROWS
from surveillance.core import formats
from surveillance.core.messages import say
from surveillance.text.tables import as_csv, plain

# A phone shows only the first few columns.
_LEADING = ["factors", "first", "cases", "p_value", "route", "observed", "start", "end"]


@dataclass(frozen=True)
class Column:
    name: str
    heading: str
    is_number: bool


@dataclass(frozen=True)
class Row:
    cells: dict[str, str]
    is_significant: bool


@dataclass(frozen=True)
class PageTable:
    name: str
    caption: Caption
    columns: list[Column]
    rows: list[Row]
    """Empty if the table is too long to show, and is only offered as a download."""
    length: int
    csv: str

    @classmethod
    def of(cls, name: str, table: pd.DataFrame, caption: Caption) -> Self:
        names = list(table.columns)
        if "p_value" in names:
            leading = [each for each in _LEADING if each in names]
            names = leading + [each for each in names if each not in leading]
        columns = [Column(each, _heading(each), table[each].dtype.kind in "if") for each in names]
        rows = []
        if caption.is_main or len(table) <= MOST_ROWS:
            rows = [_row(values) for values in plain(table)]
        return cls(name, caption, columns, rows, len(table), as_csv(table))


def cell_text(column: str, value: Any) -> str:
    """A value, as JSON has it, under the name of its column or figure."""
    match value:
        case None:
            return formats.BLANK
        case bool():
            return say("yes") if value else say("no")
        case str() if column in ("verdict", "route"):
            return _term(value)
        case str():
            return value
        case list():
            return ", ".join(map(str, value))
    if column.startswith("p_"):
        return formats.p_value(value).removeprefix("p ").removeprefix("= ")
    if column == "seed":
        return str(value)
    return formats.number(value, 7 if column in (*PLANAR, *GEOGRAPHIC) else 3)


def _row(values: dict[str, Any]) -> Row:
    cells = {column: cell_text(column, value) for column, value in values.items()}
    return Row(cells, values.get("verdict") == "significant")


def _term(code: str) -> str:
    terms = {
        "significant": say("significant"),
        "doubtful": say("doubtful"),
        "not_significant": say("not significant"),
        "not_assessed": say("not assessed"),
        "general": say("general"),
        "particular": say("particular"),
    }
    return terms.get(code, code)


def _heading(column: str) -> str:
    """A column that is not listed here goes by its name."""
    headings = {
        "area": say("area"),
        "areas": say("areas"),
        "cases": say("cases"),
        "end": say("end"),
        "expected": say("expected"),
        "factors": say("factors"),
        "first": say("first"),
        "latitude": say("latitude"),
        "longitude": say("longitude"),
        "observed": say("observed"),
        "p_alone": say("p alone"),
        "p_formula": say("p formula"),
        "p_value": say("p"),
        "radius": say("radius"),
        "reason": say("reason"),
        "recurrence_days": say("recurrence days"),
        "route": say("route"),
        "square": say("square"),
        "start": say("start"),
        "statistic": say("statistic"),
        "touching": say("touching"),
        "verdict": say("verdict"),
        "window": say("window"),
    }
    return headings.get(column, column.replace("_", " "))

"""A cluster test's result for a terminal or a spreadsheet. Each function takes the result's `as_dict`."""

import textwrap
from typing import Any

import pandas as pd

from surveillance.clusters.report.verdicts import how_found
from surveillance.core.messages import Message, say, say_count
from surveillance.text.tables import as_csv, as_text

_MOST_ROWS = 300
_MOST_WINDOWS = 40
_WIDTH = 100
_IN_WORDS = ("summary", "reason", "notes", "conclusion")


def result_as_text(result: dict[str, Any]) -> str:
    method = how_found(result["p_method"], result["replicates"], result["seed"])
    in_words = result["summary"], *(result["conclusion"] or "").split("\n"), method, *result["notes"]
    opening = [_paragraph(words) for words in in_words if words]
    figures = shown_figures(result)
    figure_table = pd.DataFrame(
        {say("figure"): list(figures), say("value"): pd.Series(list(figures.values()), dtype=object)}
    )
    parts = ["".join(opening), as_text(figure_table)]
    for name, rows in shown_tables(result).items():
        parts.append(_table(name, rows))
    return "\n".join(parts)


def result_as_csv(result: dict[str, Any]) -> str:
    """The table of factors, or without one the figures as a row. For a Scan in several steps, a row for each."""
    if "peaks" in result and result["peaks"]["step"].nunique() > 1:
        return as_csv(result.get("by_window", result["peaks"]))
    if len(result["factors"]):
        return as_csv(result["factors"])
    return as_csv(pd.DataFrame([_single_figures(result)]))


def shown_figures(result: dict[str, Any]) -> dict[str, Any]:
    """The figures that are not blank, less what is said in words."""
    figures = _single_figures(result)
    return {name: value for name, value in figures.items() if value is not None and name not in _IN_WORDS}


def shown_tables(result: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The tables that have rows, less the columns that say nothing."""
    tables = {}
    for name, rows in result.items():
        if isinstance(rows, pd.DataFrame) and len(rows):
            tables[name] = rows.dropna(axis=1, how="all")
    factors = result["factors"]
    if len(factors) and factors["p_adjusted"].equals(factors["p_value"]):
        tables["factors"] = tables["factors"].drop(columns=["p_adjusted", "verdict_adjusted"], errors="ignore")
    return tables


def is_too_long(name: str, rows: pd.DataFrame) -> bool:
    """Whether a table is only offered, and not shown. Most of the windows tried are of no interest."""
    if name in ("factors", "by_window", "clusters"):
        return False
    return len(rows) > (_MOST_WINDOWS if name == "windows" else _MOST_ROWS)


def _single_figures(result: dict[str, Any]) -> dict[str, Any]:
    """Everything but the tables, with nested figures brought up: moran_i."""
    figures: dict[str, Any] = {}
    for name, value in result.items():
        if isinstance(value, dict):
            figures |= {f"{name}_{inner}": each for inner, each in value.items()}
        elif not isinstance(value, pd.DataFrame):
            figures[name] = value
    return figures


def _table(name: str, rows: pd.DataFrame) -> str:
    if not is_too_long(name, rows):
        return f"{name}\n{as_text(rows)}"
    too_long = say_count(
        "{table}: {count:whole} row, which --format json lists.",
        "{table}: {count:whole} rows, which --format json lists.",
        len(rows),
        table=name,
    )
    return too_long + "\n"


def _paragraph(words: Message | str) -> str:
    # A user's label must not send commands to the terminal.
    printable = "".join(letter if letter.isprintable() else " " for letter in str(words))
    return textwrap.fill(printable, _WIDTH) + "\n"

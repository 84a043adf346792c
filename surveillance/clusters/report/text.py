"""A cluster test's result for a terminal or a spreadsheet. Each function takes the result's `as_dict`."""

import textwrap
from typing import Any

import pandas as pd

from surveillance.clusters.report.verdicts import how_found
from surveillance.core.messages import Message, say, say_count
from surveillance.text.tables import as_csv, as_text

MOST_ROWS = 40
_WIDTH = 100
_IN_WORDS = ("summary", "reason", "notes")


def result_as_text(result: dict[str, Any], factor_conclusion: Message) -> str:
    method = how_found(result["p_method"], result["replicates"], result["seed"])
    opening = [_paragraph(words) for words in (result["summary"], method, *result["notes"]) if words]
    figures = shown_figures(result)
    figure_table = pd.DataFrame(
        {say("figure"): list(figures), say("value"): pd.Series(list(figures.values()), dtype=object)}
    )
    parts = ["".join(opening), as_text(figure_table)]
    for name, rows in shown_tables(result).items():
        parts.append(_table(name, rows))
    if factor_conclusion:
        parts.append(_paragraph(factor_conclusion))
    return "\n".join(parts)


def result_as_csv(result: dict[str, Any]) -> str:
    """The table of factors, or without one the figures as a row."""
    if len(result["factors"]):
        return as_csv(result["factors"])
    return as_csv(pd.DataFrame([_single_figures(result)]))


def shown_figures(result: dict[str, Any]) -> dict[str, Any]:
    """The figures that are not blank, less what is said in words."""
    figures = _single_figures(result)
    return {name: value for name, value in figures.items() if value is not None and name not in _IN_WORDS}


def shown_tables(result: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The tables that have rows, less their blank columns."""
    tables = {}
    for name, rows in result.items():
        if isinstance(rows, pd.DataFrame) and len(rows):
            tables[name] = rows.dropna(axis=1, how="all")
    return tables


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
    if len(rows) <= MOST_ROWS or name == "factors":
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

"""A cluster test's answer for a terminal."""

import textwrap
from typing import Any

import pandas as pd

from surveillance.clusters.report.sentences import factors_in_words, how_found
from surveillance.text.tables import as_text

MOST_ROWS = 40
_IN_WORDS = ("summary", "reason", "notes")


def single_figures(result: dict[str, Any]) -> dict[str, Any]:
    """Everything but the tables, with nested figures brought up: moran_i."""
    figures: dict[str, Any] = {}
    for name, value in result.items():
        if isinstance(value, dict):
            figures |= {f"{name}_{inner}": each for inner, each in value.items()}
        elif not isinstance(value, pd.DataFrame):
            figures[name] = value
    return figures


def shown_figures(result: dict[str, Any]) -> pd.DataFrame:
    figures = {
        name: each for name, each in single_figures(result).items() if each is not None and name not in _IN_WORDS
    }
    return pd.DataFrame({"figure": list(figures), "value": pd.Series(list(figures.values()), dtype=object)})


def tables(result: dict[str, Any]) -> dict[str, pd.DataFrame]:
    """The tables that have rows, less their blank columns."""
    found = {name: rows for name, rows in result.items() if isinstance(rows, pd.DataFrame) and len(rows)}
    return {name: rows.dropna(axis=1, how="all") for name, rows in found.items()}


def result_as_text(result: dict[str, Any]) -> str:
    words = [result["summary"], *([how_found(result)] if result["p_method"] else []), *result["notes"]]
    parts = ["".join(map(_paragraph, words)), as_text(shown_figures(result))]
    for name, rows in tables(result).items():
        if len(rows) > MOST_ROWS and name != "factors":
            parts.append(f"{name}: {len(rows):,} rows, which --format json lists.\n")
        else:
            parts.append(f"{name}\n{as_text(rows)}")
    if reading := factors_in_words(result["factors"]):
        parts.append(_paragraph(reading))
    return "\n".join(parts)


def _paragraph(text: str) -> str:
    return textwrap.fill("".join(letter if letter.isprintable() else " " for letter in text), 100) + "\n"

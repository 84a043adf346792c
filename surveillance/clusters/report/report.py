"""A cluster test's answer as one page that needs no other file."""

from pathlib import Path
from typing import Any

import pandas as pd

from surveillance.clusters.report import charts
from surveillance.clusters.report.evidence import Evidence
from surveillance.clusters.report.sentences import HEADLINES, factors_in_words, how_found
from surveillance.clusters.report.text import MOST_ROWS, shown_figures, tables
from surveillance.core.errors import InputError
from surveillance.core.files import write_atomically
from surveillance.text.pages import render
from surveillance.text.tables import as_csv, plain

_LEADING = ["factors", "first", "cases", "p_value", "route", "observed", "start", "end"]


def write_report(path: Path, title: str, scope: str, result: dict[str, Any], evidence: Evidence) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name the report's file, such as {path / 'cluster.html'}.")
    headline, null = HEADLINES[result["verdict"]], evidence.null
    page = render(
        "clusters/report.html.j2",
        title=title,
        scope=scope,
        headline=headline,
        finding=result["summary"].partition(". ")[2],
        result=result,
        how_found=how_found(result) if null else None,
        highlights=evidence.highlights,
        curve=charts.epidemic_curve(evidence),
        map=charts.case_map(evidence),
        null=charts.null_distribution(null, evidence.statistic_name) if null else None,
        tables={name: _table(rows) for name, rows in tables(result).items()},
        most_rows=MOST_ROWS,
        factors_in_words=factors_in_words(result["factors"]),
        figures=plain(shown_figures(result)),
    )
    write_atomically(path, page)


def _table(rows: pd.DataFrame) -> dict[str, Any]:
    # A phone shows only the first few columns.
    leading = [name for name in _LEADING if name in rows] if "p_value" in rows else []
    return {
        "rows": plain(rows[leading + [name for name in rows if name not in leading]]),
        "numeric": [name for name in rows if rows[name].dtype.kind in "if"],
        "csv": as_csv(rows),
    }

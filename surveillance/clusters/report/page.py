"""A cluster test's result as one page that needs no other file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from surveillance.clusters.case_data import CaseData
from surveillance.clusters.definition import Answer, Caption, ClusterTest, Highlights
from surveillance.clusters.report import charts
from surveillance.clusters.report.page_tables import PageTable, cell_text
from surveillance.clusters.report.text import shown_figures, shown_tables
from surveillance.clusters.report.verdicts import HEADLINES, how_found
from surveillance.clusters.result import ClusterResult
from surveillance.core.errors import InputError
from surveillance.core.files import write_atomically
from surveillance.core.messages import Message, verbatim
from surveillance.text.pages import render
from surveillance.text.tables import plain

_FACTORS = Caption(
    Message("factors_heading", "Risk factors"),
    Message(
        "factors_note",
        "The general route tests only the cases that have the factors. "
        "The particular route keeps all cases, and counts only the pairs that have them. "
        "No p-value allows for the other rows.",
    ),
    is_main=True,
)


def write_report(
    path: Path,
    test: ClusterTest[Any],
    scope: Sequence[Message | str | None],
    data: CaseData,
    answer: Answer | Message,
    result: ClusterResult,
    factor_conclusion: Message,
) -> None:
    """`scope` says which records were tested: a file, a condition, criteria."""
    if path.is_dir():
        raise InputError(
            Message(
                "cluster_report_is_folder",
                "{path} is a folder. Name the report's file, such as {example}.",
                path=path,
                example=path / "cluster.html",
            )
        )
    if isinstance(answer, Answer):
        lead, highlights = answer.sentence, answer.highlights
        null_chart = charts.null_distribution(answer.outcome.null, answer.statistic_name)
    else:
        lead, highlights = answer, Highlights()
        null_chart = None

    captions = {**test.captions, "factors": _FACTORS}
    tables = {}
    for name, rows in shown_tables(result.as_dict()).items():
        tables[name] = PageTable.of(name, rows, captions.get(name, Caption(verbatim(name))))
    factors = tables.pop("factors", None)
    figures = plain(shown_figures(result.as_dict()))
    page = render(
        "clusters/report.html.j2",
        title=test.title,
        scope=[part for part in scope if part],
        headline=HEADLINES[result.verdict],
        lead=lead,
        result=result,
        curve=charts.epidemic_curve(data, highlights),
        is_shaded=bool(highlights.spans),
        case_map=charts.case_map(data, highlights),
        null_chart=null_chart,
        how_found=how_found(result.p_method, result.replicates, result.seed),
        tables=list(tables.values()),
        factors=factors,
        factor_conclusion=factor_conclusion,
        figures={name: cell_text(name, value) for name, value in figures.items()},
    )
    write_atomically(path, page)

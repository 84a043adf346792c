"""The report of a study: one page that needs no other file."""

from pathlib import Path
from typing import Any

import pandas as pd

from surveillance.core.files import write_atomically
from surveillance.core.layout import folder_name
from surveillance.methods.relapse.arms import FREQUENCY
from surveillance.relapse.report import charts, tables
from surveillance.relapse.report.accounting import ASIDES, EPISODES, PERSONS
from surveillance.relapse.report.polish_chart import polish_chart
from surveillance.relapse.report.reader import Reader
from surveillance.relapse.report.result import StudyResult
from surveillance.text.pages import render
from surveillance.text.tables import as_csv


def write_report(result: StudyResult, folder: Path) -> Path:
    """Write index.html in the folder, and give its path."""
    read, accounting = Reader(result.indicators, result.study), result.accounting
    ledger = pd.DataFrame(map(vars, accounting.lines))
    page = render(
        "relapse/report.html.j2",
        result=result,
        study=result.study,
        read=read,
        ledgers=[accounting.ledger(PERSONS), accounting.ledger(EPISODES)],
        asides=accounting.ledger(ASIDES),
        accounting_csv=as_csv(ledger),
        indicators_csv=as_csv(result.indicators),
        csv_of=lambda table: as_csv(result.indicators.take(table.sources)),
        file_name=lambda name: f"{folder_name(f'{result.study.name}-{name}')}.csv",
        evidence=_evidence(result, read) if accounting["persons_analysed"] else None,
    )
    return write_atomically(folder / "index.html", page)


def _evidence(result: StudyResult, read: Reader) -> dict[str, Any]:
    unit = result.study.time_unit
    means = [
        tables.means(
            read, "time_at_risk", f"Time at risk, in {unit}s, whether or not the spell ended in an episode", read.listed
        ),
        tables.means(read, "episode_length", f"Length of an episode, in {unit}s", read.listed),
        tables.means(read, "relapses", "Relapses for each person who has had an episode", ["relapses"]),
    ]
    return {
        "effect": _effect(result, read) if result.study.exposure else None,
        "frequency": tables.frequency(read),
        "by_order": charts.by_order(read),
        "since_entry": charts.since_entry(read, result.since_entry),
        "since_entry_csv": as_csv(result.since_entry),
        "boxes": charts.box_plots(read, result.boxes),
        "boxes_csv": as_csv(result.boxes),
        "means": means,
        "dependence": tables.dependence(read),
        "strata": [_stratum(result, read, column) for column in result.stratify],
    }


def _effect(result: StudyResult, read: Reader) -> dict[str, Any]:
    return {
        "forest": charts.forest(read, result.stratify),
        "ratios": [tables.effect(read, basis) for basis in FREQUENCY],
        "impact": [tables.impact(read, basis) for basis in FREQUENCY],
        "adjusted": tables.adjusted(read, result.stratify),
        "intervals": tables.intervals(read),
    }


def _stratum(result: StudyResult, read: Reader, column: str) -> dict[str, Any]:
    fits = {fit.measure: fit for fit in result.polishes if fit.column == column}
    section: dict[str, Any] = {"column": column, "tables": tables.by_stratum(read, column), "chart": None}
    if not fits:
        return section | {"no_polish": read.get("cumulative_incidence_polish_overall", "all", by=column).note}
    risks = fits[FREQUENCY["risk"]]
    if len(risks.table.columns) > charts.MOST_STRATA:
        return section | {"no_polish": "The median polish has too many strata to show here. It is in the download."}
    orders = [order for order in map(str, risks.table.index) if order in read.shown_orders]
    polishes = [tables.polish(read, basis, column, orders, list(risks.table.columns)) for basis in ("risk", "rate")]
    return section | {"chart": polish_chart(risks, 100), "polishes": polishes}

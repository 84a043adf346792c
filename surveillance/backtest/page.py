"""The backtest's page."""

import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from surveillance.backtest import charts
from surveillance.backtest.result import ANY, Backtest
from surveillance.core.files import write_atomically
from surveillance.text.pages import render
from surveillance.text.tables import as_csv


def write_report(result: Backtest, folder: Path) -> Path:
    """Write index.html in the folder, and give its path."""
    summary = result.summary.astype({"alerts": float, "planted": float, "found": float})
    whole = summary.set_index("method").loc[ANY]
    given = result.monitor.model_dump(mode="json", exclude_unset=True, exclude={"name", "to"})
    page = render(
        "backtest/report.html.j2",
        result=result,
        unit="four-week period" if result.period == "4-weeks" else result.period,
        whole=whole,
        rows=list(summary.itertuples()),
        summary_csv=as_csv(result.summary),
        trade_off=charts.trade_off(result),
        by_size=charts.by_size(result) if len(result.planted) else None,
        courses=[
            (condition, area, periods["alerts"].iloc[0], charts.course(periods, result.monitor.detectors))
            for (condition, area), periods in result.busiest.groupby(["condition", "area"], sort=False)
        ],
        settings=list(_lines(given)),
    )
    return write_atomically(folder / "index.html", page)


def _lines(settings: Mapping[str, Any], table: str = "") -> Iterator[str]:
    """The settings as lines of TOML."""
    for key, value in settings.items():
        if isinstance(value, Mapping):
            yield from _lines(value, f"{table}{key}.")
        elif value is not None:
            yield f"{table}{key} = {json.dumps(value, ensure_ascii=False)}"

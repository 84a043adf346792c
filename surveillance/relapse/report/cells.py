"""A table of the report: indicators as text, with their footnotes and the rows behind them."""

import math
from dataclasses import dataclass

from surveillance.core.formats import BLANK, fixed, number
from surveillance.core.messages import NOTHING, Message, say
from surveillance.relapse.lookup import Indicator
from surveillance.relapse.wording import NumberFormat, limits


@dataclass(frozen=True)
class TableCell:
    text: str
    beneath: str = ""
    note: Message = NOTHING
    indicators: tuple[Indicator, ...] = ()


EMPTY = TableCell("")


@dataclass(frozen=True)
class ReportTable:
    name: str  # of its download
    caption: str
    header: list[str]
    rows: list[tuple[str, list[TableCell]]]

    def _cells(self) -> list[TableCell]:
        return [cell for _, cells in self.rows for cell in cells]

    @property
    def notes(self) -> list[Message]:
        return list(dict.fromkeys(cell.note for cell in self._cells() if cell.note))

    @property
    def sources(self) -> list[int]:
        """Its rows among the study's indicators."""
        rows = []
        for cell in self._cells():
            rows += [indicator.row for indicator in cell.indicators if indicator.row is not None]
        return list(dict.fromkeys(rows))


def name_of(episodes: str) -> str:
    match episodes:
        case "all":
            return say("All episodes")
        case "first" | "0":
            return say("First episode")
        case "relapses":
            return say("All relapses")
    return say("Relapse {order}", order=episodes)


def why_blank(indicator: Indicator) -> Message:
    """For a cell that shows no interval, to which the interval's cautions do not apply."""
    return NOTHING if indicator.is_known else indicator.note


def with_limits(indicator: Indicator, show: NumberFormat = number) -> TableCell:
    beneath = str(limits(indicator, show)) if indicator.has_lower_limit else ""
    return TableCell(show(indicator.estimate), beneath, indicator.note, (indicator,))


def without_limits(indicator: Indicator) -> TableCell:
    return TableCell(number(indicator.estimate), note=why_blank(indicator), indicators=(indicator,))


def with_counts(frequency: Indicator, events: Indicator, at_risk: Indicator) -> TableCell:
    counts = say("{events:number} in {at_risk:number}", events=events.estimate, at_risk=at_risk.estimate)
    return TableCell(number(frequency.estimate), counts, why_blank(frequency), (frequency, events, at_risk))


def p_cell(indicator: Indicator) -> TableCell:
    """The p-value without its "p =", which the column's heading says."""
    p = indicator.p_value
    if math.isnan(p):
        return TableCell(BLANK, note=indicator.note, indicators=(indicator,))
    if p < 0.001:
        return TableCell(f"<\N{NO-BREAK SPACE}{fixed(0.001, 3)}", indicators=(indicator,))
    return TableCell(fixed(p, 3 if p < 0.1 else 2), indicators=(indicator,))

"""A table of the report: figures as text, with their footnotes and the rows of indicators behind them."""

import math
from dataclasses import dataclass

from surveillance.core.formats import BLANK, number, p_value
from surveillance.relapse.report.reader import Figure, limits_text, ratio_text


@dataclass(frozen=True)
class Cell:
    text: str
    beneath: str = ""
    note: str = ""
    figures: tuple[Figure, ...] = ()


@dataclass(frozen=True)
class Table:
    name: str
    caption: str
    header: list[str]
    rows: list[tuple[str, list[Cell]]]

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(cell.note for _, cells in self.rows for cell in cells if cell.note))

    @property
    def sources(self) -> list[int]:
        figures = (figure for _, cells in self.rows for cell in cells for figure in cell.figures)
        return list(dict.fromkeys(figure.row for figure in figures if figure.row is not None))


def with_limits(figure: Figure, factor: float = 1, *, as_ratio: bool = False) -> Cell:
    shown = figure.times(factor)
    text = (ratio_text if as_ratio else number)(shown.estimate)
    beneath = "" if math.isnan(shown.lower) else limits_text(shown, as_ratio)
    return Cell(text, beneath, figure.note, (figure,))


def alone(figure: Figure, factor: float = 1) -> Cell:
    """The estimate without its interval, whose cautions then do not apply."""
    return Cell(number(figure.estimate * factor), note="" if figure.known else figure.note, figures=(figure,))


def out_of(part: Figure, whole: Figure, share: Figure, factor: float) -> Cell:
    """A frequency, over the counts that it comes from."""
    counts = f"{number(part.estimate)} in {number(whole.estimate)}"
    return Cell(number(share.estimate * factor), counts, "" if share.known else share.note, (share, part, whole))


def p_cell(figure: Figure) -> Cell:
    if math.isnan(figure.p_value):
        return Cell(BLANK, note=figure.note, figures=(figure,))
    return Cell(p_value(figure.p_value).removeprefix("p ").removeprefix("= ").replace(" ", "\u00a0"), figures=(figure,))

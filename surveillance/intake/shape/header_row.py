"""Which of a table's first rows is its header, among titles, comments and data that name a field by chance."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from surveillance.intake.columns.wanted import Wanted

# A number, a date or a period: 579, 5.6%, 2024-03-14, 2025-W10.
_FIGURE = re.compile(r"[-+<>]?\d[\d.,%/: -]*([A-Za-z]{1,2}\d[\d.:+Z-]*)?")
_COLUMNS_LOOKED_AT = 200

Fitness = tuple[bool, int, bool, int, int, bool]
_UNFIT: Fitness = (False, 0, False, 0, 0, False)


@dataclass(frozen=True)
class Header:
    rows_above: int
    cells: list[str]
    titles: list[str]  # the rows above it, as text
    fitness: Fitness  # the greater, the more like a header
    first_name: str = ""  # for a first cell that is blank, from the row above

    @property
    def names(self) -> list[str]:
        return [self.first_name, *self.cells[1:]] if self.first_name else self.cells


@dataclass
class _Row:
    cells: list[str]

    @cached_property
    def filled(self) -> list[str]:
        return [cell for cell in self.cells if cell]

    @cached_property
    def figures(self) -> list[bool]:
        return [bool(_FIGURE.fullmatch(cell)) for cell in self.filled[:_COLUMNS_LOOKED_AT]]

    @property
    def has_figures(self) -> bool:
        return any(self.figures)


def find_header(top: Sequence[Sequence[str]], wanted: Wanted) -> Header:
    """The row that --header-row names; or else the one that names the most fields, and then the fullest."""
    rows = [_Row([cell.strip() for cell in cells]) for cells in top] or [_Row([])]
    asked = wanted.reading.header_row
    if asked is not None and asked > len(rows):
        return Header(len(rows), [], [], _UNFIT)

    places = range(len(rows)) if asked is None else [asked - 1]
    fitness = {place: _fitness(rows, place, wanted) for place in places}
    above = max(fitness, key=fitness.__getitem__)
    titles = [" ".join(row.filled) for row in rows[:above] if row.filled]
    cells = list(top[above]) if top else []
    return Header(above, cells, titles, fitness[above], _first_name(rows, above))


def _fitness(rows: list[_Row], place: int, wanted: Wanted) -> Fitness:
    row = rows[place]
    if not row.filled:
        return _UNFIT
    fields = wanted.fields_in(row.filled)
    beneath = [each for each in rows[place + 1 :] if each.filled]
    is_out = _is_data(rows, place, wanted) or _is_title(row, beneath, len(fields), wanted)
    is_comment = row.filled[0].startswith("# ")
    rarer_fields = set() if fields else wanted.rarer_fields_in(row.filled)
    return not is_out, len(fields), not is_comment, len(rarer_fields), len(row.filled), not row.has_figures


def _is_data(rows: list[_Row], place: int, wanted: Wanted) -> bool:
    """Whether it has figures, in a run of such rows under a row of words that is as wide."""
    row = rows[place]
    if not row.has_figures:
        return False
    start = place
    while start and rows[start - 1].has_figures:
        start -= 1
    if start < place and _has_row_of_figures_as_header(rows, start, place):
        return True
    if start == place and _has_a_name_of_its_own(row, rows[place + 1 :], wanted):
        return False
    # R leaves the first name blank.
    return start > 0 and len(rows[start - 1].filled) >= max(2, len(row.filled) - _starts_blank(rows[start - 1]))


def _has_a_name_of_its_own(row: _Row, beneath: list[_Row], wanted: Wanted) -> bool:
    """One that is no code, as N and SE may be, and that is not found again in its column."""
    for position, cell in enumerate(row.cells[:_COLUMNS_LOOKED_AT]):
        recurs = any(each.cells[position : position + 1] == [cell] and each != row for each in beneath)
        if len(cell) > 2 and not recurs and wanted.fields_in([cell]):
            return True
    return False


def _has_row_of_figures_as_header(rows: list[_Row], start: int, place: int) -> bool:
    """A wide table's header has figures too, and may lack its first name."""
    return any(_starts_blank(row) and len(row.filled) + 1 >= len(rows[place].filled) > 2 for row in rows[start:place])


def _starts_blank(row: _Row) -> bool:
    return len(row.cells) > 1 and not row.cells[0] and bool(row.cells[1])


def _is_title(row: _Row, beneath: list[_Row], fields: int, wanted: Wanted) -> bool:
    if not beneath:
        return False
    width, next_width = len(row.filled), len(beneath[0].filled)
    heads_a_cross_table = _starts_blank(beneath[0]) and all(beneath[0].figures)
    if (fields < 2 or heads_a_cross_table) and next_width > max(2 * width, width + 3):
        return True
    # Labels, each with its value, above a row of names: "Year, 2025, Week, 10".
    is_labelled = row.figures == [False, True] * (width // 2)
    names = next((each for each in beneath if not each.has_figures), None)
    return is_labelled and names is not None and len(names.filled) > 1 and bool(wanted.fields_in(names.filled))


def _first_name(rows: list[_Row], place: int) -> str:
    """A cross-table names its rows above the corner, and has periods or codes along its header."""
    row = rows[place]
    if place and _starts_blank(row) and all(row.figures) and len(rows[place - 1].filled) == 2:
        return rows[place - 1].cells[0]
    return ""

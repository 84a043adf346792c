"""The foot of a table: a totals row and footnotes, which are no records."""

import re
from dataclasses import dataclass

from surveillance.core.messages import Message
from surveillance.intake.formats import RawTable
from surveillance.intake.headers import Columns
from surveillance.intake.kinds import Kind
from surveillance.store import Store

_MOST_ROWS = 10
_TOTAL = re.compile(r"((grand|gran) )?(total(s|es)?|suma?)( (general|cases|casos))?( ?[:=]? ?[\d.,]*)", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(sources?|fuentes?|notes?|notas?) ?[:.]|\*|```|\(\d+ (rows?|filas?)", re.IGNORECASE)
_NUMBER = re.compile(r"[-+\d.,%\s]+")


@dataclass(frozen=True)
class _Row:
    rowid: int
    cells: list[str]


def cut_foot(store: Store, raw: RawTable, columns: Columns, kind: Kind) -> list[Message]:
    """Delete it from the raw table. Returns a note for each row."""
    last_rows = store.select("intake/shape/last_rows", raw=raw.rows, width=len(raw.headers), rows=_MOST_ROWS)
    notes: list[Message] = []
    first_rowid = None
    for row in last_rows.rows(_Row):
        cells = [cell.strip() for cell in row.cells]
        number = row.rowid + raw.first_row
        if _is_footnote(cells):
            notes.insert(0, Message("footnote_passed_over", "Passed over row {row}, a footnote.", row=number))
        elif _is_totals_row(cells, columns, kind):
            notes.insert(0, Message("totals_passed_over", "Passed over row {row}, a totals row.", row=number))
        else:
            break
        first_rowid = row.rowid
    if first_rowid is not None:
        store.run("intake/shape/delete_foot", raw=raw.rows, first_rowid=first_rowid)
    return notes


def _is_footnote(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(filled) == 1 and bool(_FOOTNOTE.match(filled[0]))


def _is_totals_row(cells: list[str], columns: Columns, kind: Kind) -> bool:
    words = [cell for cell in cells if cell and not _NUMBER.fullmatch(cell)]
    if not words or not all(map(_TOTAL.fullmatch, words)) or kind.name == "neighbours":
        return False
    # A count that has a date is the total of its period, and stays.
    date_cells = [cells[columns.fields[part]] for part in columns.dating if part in columns.fields]
    if kind.name != "counts" or not date_cells:
        return True
    return not all(re.search(r"\d", cell) and cell != words[0] for cell in date_cells)

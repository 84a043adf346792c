"""What stands under a table's header or at its foot, and is no record: comments, totals and footnotes."""

import re
from dataclasses import dataclass

from surveillance.core.messages import Message
from surveillance.intake.columns.columns import Columns
from surveillance.intake.formats import RawTable
from surveillance.intake.kinds import Kind
from surveillance.store import Store

_MOST_ROWS = 200
_MOST_CELLS = 200_000
_WORDS_OF_A_SENTENCE = 4
_TOTAL = re.compile(
    r"((grand|gran) )?(total(s|es)?|suma?|summe|(ins)?gesamt|ensemble)( (g[eé]n[eé]ral|geral|cases|casos))?"
    r"( ?[:=]? ?[\d.,]*)",
    re.IGNORECASE,
)
_FOOTNOTE = re.compile(
    r"((data )?sources?|fuentes?|fontes?|quelle|(foot)?notes?|notas?|n\.?b|legend|abbreviations|stand) ?[:.]"
    r"|[*†‡§¶©¹²³]|#(?!\d|N/)|```|---|\(\d+ (rows?|filas?)|[(\[]\w[)\]] \w"
    r"|(data (as of|are|extracted)|(last )?updated|generated|exported|extracted|printed|copyright)\b",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+\d.,%\s]+")
_FIGURE = re.compile(r"[-+<>]?\d[\d.,%/: TW-]*")
_COMMENT = re.compile(r"#(?!\d|N/)")  # and not #12, nor #N/A


@dataclass(frozen=True)
class _Row:
    rowid: int
    cells: list[str]
    is_uneven: bool  # it has more or fewer cells than the header

    @property
    def filled(self) -> list[str]:
        return [cell.strip() for cell in self.cells if cell.strip()]


def cut_comments(store: Store, raw: RawTable) -> list[Message]:
    """Delete the comments straight under the header, such as the tags of HXL: #date, #adm1."""
    comments = []
    for row in _rows_at(store, raw, foot=False, rows=10):
        are_tags = all(map(_COMMENT.match, row.filled))
        is_cut_by_commas = row.is_uneven and _COMMENT.match(row.cells[0])
        if len(raw.headers) < 2 or not (are_tags or is_cut_by_commas):
            break
        comments.append(row.rowid)
    if comments:
        store.run("intake/shape/delete_rows", raw=raw.rows, first_rowid=comments[0], last_rowid=comments[-1])
    return [
        Message("comment_passed_over", "Passed over row {row}, a comment.", row=rowid + raw.first_row)
        for rowid in comments
    ]


def cut_foot(store: Store, raw: RawTable, columns: Columns, kind: Kind) -> list[Message]:
    """Delete it from the raw table. Returns notes on what it was."""
    rows = _rows_at(store, raw, foot=True, rows=min(_MOST_ROWS, _MOST_CELLS // len(raw.headers)))
    notes: list[Message] = []
    foot = 0
    while foot < len(rows):
        last = rows[foot].rowid + raw.first_row
        if _is_totals_row([cell.strip() for cell in rows[foot].cells], columns, kind):
            notes.insert(0, Message("totals_passed_over", "Passed over row {row}, a totals row.", row=last))
            foot += 1
        elif length := _footnotes(rows[foot:], columns, kind):
            foot += length
            notes.insert(0, _footnotes_passed_over(rows[foot - 1].rowid + raw.first_row, last))
        else:
            break
    if foot:
        store.run("intake/shape/delete_rows", raw=raw.rows, first_rowid=rows[foot - 1].rowid, last_rowid=rows[0].rowid)
    return notes


def _rows_at(store: Store, raw: RawTable, *, foot: bool, rows: int) -> list[_Row]:
    return store.select(
        "intake/shape/outer_rows",
        raw=raw.rows,
        foot=foot,
        rows=rows,
        width=len(raw.headers),
        named_width=raw.named_width,
        counts_cells=raw.counts_cells,
    ).rows(_Row)


def _footnotes(rows: list[_Row], columns: Columns, kind: Kind) -> int:
    """How many of these rows, from the bottom up, are footnotes: lines of text under one that opens a note."""
    # Where one cell makes a record, as in a list of areas, only a marked line is a note.
    one_cell_will_do = sum(field not in columns.constants for field in kind.required) < 2
    length = 0
    for place, row in enumerate(rows):
        if not row.filled:
            continue
        is_alone = len(row.filled) == 1
        is_marked = bool(_FOOTNOTE.match(row.filled[0]))
        has_figures = any(map(_FIGURE.fullmatch, row.filled))
        if is_marked and (is_alone or row.is_uneven):
            length = place + 1
        elif has_figures or (one_cell_will_do and not row.is_uneven) or not (is_alone or row.is_uneven):
            break
        elif _is_a_sentence(row) and place + 1 < len(rows) and rows[place + 1].rowid < row.rowid - 1:
            length = place + 1  # an empty row sets it apart from the table
    return length


def _is_a_sentence(row: _Row) -> bool:
    return len(row.filled[0].split()) >= _WORDS_OF_A_SENTENCE


def _footnotes_passed_over(first: int, last: int) -> Message:
    if first == last:
        return Message("footnote_passed_over", "Passed over row {row}, a footnote.", row=first)
    return Message("footnotes_passed_over", "Passed over rows {first} to {last}, footnotes.", first=first, last=last)


def _is_totals_row(cells: list[str], columns: Columns, kind: Kind) -> bool:
    words = [cell for cell in cells if cell and not _NUMBER.fullmatch(cell)]
    if not words or not all(map(_TOTAL.fullmatch, words)) or kind.name == "neighbours":
        return False
    # A count that has a date is the total of its period, and stays.
    date_cells = [cells[columns.fields[part]] for part in columns.dating if columns.header_of(part)]
    if kind.name != "counts" or not date_cells:
        return True
    return not all(re.search(r"\d", cell) and cell != words[0] for cell in date_cells)

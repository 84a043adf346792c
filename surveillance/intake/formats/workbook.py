"""Excel and OpenDocument workbooks."""

import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from surveillance.intake import limits
from surveillance.intake.formats.raw import HEADER_WITHIN_ROWS, Raw, Request, cell_text, store_rows
from surveillance.intake.formats.sheets import choose_sheet, damage_refused
from surveillance.intake.refusal import RefusedError, quoted

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')


def read(path: Path, request: Request) -> Raw:
    limits.check_size(request.source, path.stat().st_size, limits.IN_MEMORY_BYTES)
    with damage_refused(request, "workbook"), _opened(path, request) as book:
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]

        def header_of(name: str) -> list[str]:
            top = book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=HEADER_WITHIN_ROWS)
            return [] if name in hidden else _header(top, request)[1]

        name = choose_sheet([sheet.name for sheet in sheets], header_of, request)
        rows = _cells(book.get_sheet_by_name(name))
    above, header = _header(rows[:HEADER_WITHIN_ROWS], request)
    if not any(header):
        raise RefusedError(request.source, f"the sheet {quoted(name)} is empty.")
    limits.check_columns(request.source, len(header))
    store_rows(request, len(header), (list(map(cell_text, row)) for row in rows[above + 1 :]))
    return Raw(header, above + 2, notes=[f"Read the sheet {quoted(name)}; the header is row {above + 1}."])


@contextmanager
def _opened(path: Path, request: Request) -> Iterator[CalamineWorkbook]:
    if zipfile.is_zipfile(path):
        with zipfile.ZipFile(path) as archive:
            size = sum(member.file_size for member in archive.infolist())
            limits.check_unpacked(request.source, path.stat().st_size, size, limits.IN_MEMORY_BYTES)
            for name in archive.namelist():
                _check_member(archive, name, request)
    with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
        yield book


def _check_member(archive: zipfile.ZipFile, name: str, request: Request) -> None:
    """Reading to the end checks the checksum. A stray cell in a far corner would take memory for all between."""
    letters: set[bytes] = set()
    last_row = 0
    with archive.open(name) as member:
        while chunk := member.read(8 * limits.MIB):
            if cells := _FILLED_CELL.findall(chunk):
                letters.update(column for column, _ in cells)
                last_row = max(last_row, int(cells[-1][1]))
    furthest = max(letters, key=lambda column: (len(column), column), default=b"")
    width = sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(furthest)))
    if width * last_row > limits.SHEET_CELLS:
        raise RefusedError(
            request.source,
            f"a sheet reaches column {furthest.decode()} and row {last_row:,}, which is over the limit of "
            f"{limits.SHEET_CELLS:,} cells. Clear any stray cell, or save the sheet as CSV.",
        )


def _header(top: list[list[Any]], request: Request) -> tuple[int, list[str]]:
    rows = [[cell_text(cell) or "" for cell in row] for row in top] or [[]]
    above = request.wanted.header_among(rows)
    return above, rows[above]


def _cells(sheet: CalamineSheet) -> list[list[Any]]:
    """A cell that is merged downwards, such as a year beside its twelve months, stands in each of its rows."""
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return rows

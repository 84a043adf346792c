"""Excel and OpenDocument workbooks."""

from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from surveillance.intake import limits
from surveillance.intake.formats import xlsx
from surveillance.intake.formats.raw import HEADER_WITHIN_ROWS, Raw, Request, cell_text, store_rows
from surveillance.intake.formats.sheets import choose_sheet
from surveillance.intake.refusal import RefusedError, damage_refused, quoted


def read(path: Path, request: Request) -> Raw:
    limits.check_size(request.source, path.stat().st_size, limits.IN_MEMORY_BYTES)
    with damage_refused(request.source, "workbook"), path.open("rb") as file:
        errors = xlsx.inspect(path, request)
        book = CalamineWorkbook.from_filelike(file)
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]

        def header_of(name: str) -> list[str]:
            top = book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=HEADER_WITHIN_ROWS)
            return [] if name in hidden else _header(top, request)[1]

        name = choose_sheet([sheet.name for sheet in sheets], header_of, request)
        rows = _cells(book.get_sheet_by_name(name))
        for (row, column), error in errors.get(name, {}).items():
            rows[row][column] = error
    above, header = _header(rows[:HEADER_WITHIN_ROWS], request)
    if not any(header):
        raise RefusedError(request.source, f"the sheet {quoted(name)} is empty.")
    limits.check_columns(request.source, len(header))
    store_rows(request, len(header), (list(map(cell_text, row)) for row in rows[above + 1 :]))
    return Raw(header, above + 2, notes=[f"Read the sheet {quoted(name)}; the header is row {above + 1}."])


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

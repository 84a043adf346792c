"""Excel and OpenDocument workbooks."""

from pathlib import Path
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats import xlsx
from surveillance.intake.formats.base import BinaryFormat, RawTable, ReadContext
from surveillance.intake.formats.packed import ZIP
from surveillance.intake.formats.rows import cell_text, keep_rows
from surveillance.intake.formats.sheets import choose_sheet
from surveillance.intake.refusal import RefusedError, damage_refused, quoted
from surveillance.intake.shape.header_row import Header, find_header

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(head: bytes) -> bool:
    """Any other zip has been unpacked by now."""
    return head.startswith((ZIP, _OLD_EXCEL))


def read(path: Path, context: ReadContext) -> RawTable:
    limits.check_size(context.source, path.stat().st_size, limits.IN_MEMORY_BYTES)
    with damage_refused(context.source, Message("the_workbook", "the workbook")):
        inspected = xlsx.inspect(path, context)
        with inspected.path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        hidden = [sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible]

        def header_of(name: str) -> list[str]:
            top = book.get_sheet_by_name(name).to_python(skip_empty_area=False, nrows=context.rows_to_search)
            return [] if name in hidden else _header(top, context).names

        name = choose_sheet([sheet.name for sheet in sheets], header_of, context, Message("sheet_noun", "sheet"))
        rows = _cells(book.get_sheet_by_name(name))
        for (row, column), error in inspected.sheet(name).errors.items():
            rows[row][column] = error
    found = _header(rows[: context.rows_to_search], context)
    context.require_header(found)
    above, header = found.rows_above, found.names
    if not any(header):
        raise RefusedError(context.source, Message("sheet_empty", "the sheet {name} is empty.", name=quoted(name)))
    limits.check_columns(context.source, len(header))
    table = keep_rows(context, len(header), (list(map(cell_text, row)) for row in rows[above + 1 :]))
    note = Message("read_sheet", "Read the sheet {name}; the header is row {row}.", name=quoted(name), row=above + 1)
    notes = [note, *_strays_passed_over(inspected.sheet(name))]
    return RawTable(table, header, first_row=above + 2, notes=notes, titles=found.titles)


def _strays_passed_over(sheet: xlsx.Sheet) -> list[Message]:
    if not sheet.strays:
        return []
    return [Message("strays_passed_over", "Passed over {cells:and}, far from the table.", cells=sheet.strays)]


def _header(top: list[list[Any]], context: ReadContext) -> Header:
    return find_header([_texts(row) for row in top], context.wanted)


def _texts(row: list[Any]) -> list[str]:
    return [cell_text(cell) or "" for cell in row]


def _cells(sheet: CalamineSheet) -> list[list[Any]]:
    """A cell that is merged downwards, such as a year beside its twelve months, stands in each of its rows."""
    rows = sheet.to_python(skip_empty_area=False)
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or []:
        if left == right and top < len(rows) and left < len(rows[top]):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]
    return rows


FORMAT = BinaryFormat(
    title="Excel, ODS",
    help=Message("workbook_help", "a sheet of an xlsx, xls or ods workbook"),
    suffixes=(".xlsx", ".xlsm", ".xlsb", ".ods"),  # .xls promises nothing: many programs save text under it
    recognises=is_workbook,
    read=read,
)

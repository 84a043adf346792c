"""Access files. The library passes over what it cannot parse and leaves some types raw, so its work is checked."""

import logging
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats.base import BinaryFormat, RawTable, ReadContext
from surveillance.intake.formats.rows import cell_text, keep_rows
from surveillance.intake.formats.sheets import choose_sheet
from surveillance.intake.refusal import RefusedError, damage_refused, quoted

_YES_NO, _BYTE, _CURRENCY, _SINGLE, _DATE, _OLE_OBJECT, _MEMO, _DECIMAL = 1, 2, 5, 6, 8, 11, 12, 16


def is_access(head: bytes) -> bool:
    return head[4:19] in (b"Standard Jet DB", b"Standard ACE DB")


def read(path: Path, context: ReadContext) -> RawTable:
    from access_parser import AccessParser

    limits.check_size(context.source, path.stat().st_size, limits.IN_MEMORY_BYTES)
    with damage_refused(context.source, Message("the_access_file", "the Access file")), _silenced("access_parser"):
        database = AccessParser(str(path))
        if path.stat().st_size % database.page_size:
            raise RefusedError(context.source, Message("access_cut_short", "the Access file is cut short."))
        names = [name for name in database.catalog if not name.startswith(("MSys", "~"))]
        name = choose_sheet(
            names, lambda name: _header(database.get_table(name)), context, Message("sheet_noun_table", "table")
        )
        table = database.get_table(name)
        columns = _cells(table)
    if columns is None:
        summary = Message(
            "access_table_damaged",
            "the table {name} cannot be read whole. Run Compact and Repair in Access, or export the table as CSV.",
            name=quoted(name),
        )
        raise RefusedError(context.source, summary)
    rows = keep_rows(context, len(columns), zip(*columns, strict=True))
    note = Message("read_access_table", "Read the table {name}.", name=quoted(name))
    return RawTable(rows, _header(table), notes=[note])


def _header(table: Any) -> list[str]:
    return [column.col_name_str for _, column in sorted(table.columns.items())]


def _cells(table: Any) -> list[list[str | None]] | None:
    """Each column's cells; None if they cannot be trusted."""
    columns = [column for _, column in sorted(table.columns.items())]
    rows: list[bytes] = []
    # Have the library find the rows, and hand them over unparsed.
    parse_row = table._parse_row
    table._parse_row = rows.append
    table.parse()
    if table.version > 3:
        values = [_values(table, rows, column) for column in columns]
    else:  # Access 97 is left to the library, which is right as long as no column was added or dropped
        if any(row[0] != len(columns) for row in rows):
            return None
        for column in columns:
            column.extra_props = None  # or a currency would come rounded, with its sign
        for row in rows:
            parse_row(row)
        values = [table.parsed_table[column.col_name_str] for column in columns]
    if any(len(found) != table.table_header.number_of_rows for found in values):
        return None
    return [_texts(found, column) for column, found in zip(columns, values, strict=True)]


def _values(table: Any, rows: list[bytes], column: Any) -> list[Any]:
    return [_value(table, row, column) for row in rows]


def _texts(values: list[Any], column: Any) -> list[str | None]:
    return [_text(value, column) for value in values]


def _value(table: Any, row: bytes, column: Any) -> Any:
    """A row keeps the layout that it was written in, so the library would read a dropped column as the next one.

    A row is: its number of columns; the fixed cells; the variable cells; their offsets, backwards; their number; and
    a bit for each column that has a value.
    """
    from access_parser.utils import parse_type

    (width,) = struct.unpack_from("<H", row)
    bits = len(row) - (width + 7) // 8
    byte, bit = divmod(column.column_id, 8)
    is_set = column.column_id < width and bool(row[bits + byte] & (1 << bit))
    if column.type == _YES_NO:
        return is_set
    if not is_set or column.type == _OLE_OBJECT:
        return None
    if column.column_flags.fixed_length:
        cell = row[2 + column.fixed_offset :][: column.length]
    else:
        end, start = struct.unpack_from("<HH", row, bits - 6 - 2 * column.variable_column_number)
        cell = row[start:end]
    if column.type == _MEMO:
        return table._parse_memo(cell) if cell else None
    return parse_type(column.type, cell, len(cell), version=table.version)


def _text(value: Any, column: Any) -> str | None:
    if value is None or (column.type == _DATE and value == "(Empty Date)"):
        return None
    if column.type == _DATE:
        return str(value).removesuffix(" 00:00:00")
    if column.type == _BYTE:
        value %= 256
    elif column.type == _CURRENCY:
        value = Decimal(value).scaleb(-4)
    elif column.type == _SINGLE:
        value = float(str(np.float32(value)))
    elif column.type == _DECIMAL:
        negative, *words = struct.unpack("<B4I", value)
        digits = sum(word << (32 * place) for place, word in enumerate(reversed(words)))
        value = Decimal(-digits if negative else digits).scaleb(-column.various.scale)
    return cell_text(value)


@contextmanager
def _silenced(name: str) -> Iterator[None]:
    """The library logs the bytes of records that it cannot parse."""
    log = logging.getLogger(name)
    level = log.level
    log.setLevel(logging.CRITICAL)
    try:
        yield
    finally:
        log.setLevel(level)


FORMAT = BinaryFormat(
    title="Access",
    help=Message("access_help", "a table of an mdb or accdb file"),
    suffixes=(".mdb", ".accdb"),
    recognises=is_access,
    read=read,
)

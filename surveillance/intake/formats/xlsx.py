"""What the workbook library does not tell about a zipped workbook: its true size, its damage, its error cells.

The library takes memory for every cell up to the furthest that is filled. So a stray cell in a far corner is taken out
of a copy before it sees the file.
"""

import re
import shutil
import zipfile
from collections import Counter
from dataclasses import dataclass, field
from functools import cache
from itertools import pairwise
from pathlib import Path, PurePosixPath
from xml.etree import ElementTree

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats.base import ReadContext
from surveillance.intake.refusal import RefusedError

Errors = dict[tuple[int, int], str]  # by row and column, from 0

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c r="([A-Z]+)(\d+)"[^>]*(?<!/)>')
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]* t="e"[^>]*>(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?<v>([^<]*)</v>')
_OVERLAP = 16_384  # a cell may straddle two chunks

_CHEAP_CELLS = 1_000_000  # a sheet of this extent is read as it is
_MOST_STRAYS = 10
_FAR_ROWS = 1_000
_FAR_COLUMNS = 100


@dataclass
class Sheet:
    errors: Errors = field(default_factory=dict)  # cells such as #DIV/0!, which must not pass for blanks
    strays: list[str] = field(default_factory=list)  # such as Z1048576


@dataclass(frozen=True)
class Inspected:
    path: Path  # the workbook, or a copy of it without the strays
    sheets: dict[str, Sheet]

    def sheet(self, name: str) -> Sheet:
        return self.sheets.get(name, Sheet())


def inspect(path: Path, context: ReadContext) -> Inspected:
    """Refuse what is over the limits."""
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return Inspected(path, {})
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked(context.source, path.stat().st_size, size, limits.IN_MEMORY_BYTES)
        scanned = {name: _scan(archive, name, context) for name in archive.namelist()}
        if not any(sheet.errors or sheet.strays for sheet in scanned.values()):
            return Inspected(path, {})
        if any(sheet.strays for sheet in scanned.values()):
            path = _without_strays(archive, scanned, context.folder / "without-strays.xlsx")
        by_file = {PurePosixPath(name).name: sheet for name, sheet in scanned.items()}
        return Inspected(path, {name: by_file[member] for name, member in _members(archive).items()})


def _members(archive: zipfile.ZipFile) -> dict[str, str]:
    """For each sheet's name, that of its file in the archive."""
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.attrib["Id"]: PurePosixPath(link.attrib["Target"]).name for link in links}
    members = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        for attribute, link in sheet.attrib.items():
            if attribute.endswith("}id"):
                members[sheet.attrib["name"]] = targets[link]
    return members


def _scan(archive: zipfile.ZipFile, name: str, context: ReadContext) -> Sheet:
    """Reading to the end checks the checksum."""
    sheet = Sheet()
    letters: set[bytes] = set()
    filled, last_row, chunk = 0, 0, b""
    with archive.open(name) as member:
        while more := member.read(8 * limits.MIB):
            chunk = chunk[-_OVERLAP:] + more
            if cells := _FILLED_CELL.findall(chunk):
                letters.update(column for column, _ in cells)
                last_row = max(last_row, int(cells[-1][1]))
                filled += len(cells)
            if b't="e"' in chunk:
                for column, row, error in _ERROR_CELL.findall(chunk):
                    sheet.errors[int(row) - 1, _number(column) - 1] = error.decode()

    extent = max(map(_number, letters), default=0) * last_row
    if extent > max(_CHEAP_CELLS, 4 * filled):
        cells = [(column, int(row)) for column, row in _FILLED_CELL.findall(archive.read(name))]
        strays = _strays(cells)
        sheet.strays = [f"{column.decode()}{row}" for column, row in strays]
        for column, row in strays:
            sheet.errors.pop((row - 1, _number(column) - 1), None)
        table = set(cells) - set(strays)
        letters, last_row = {column for column, _ in table}, max(row for _, row in table)
    _check_extent(max(letters, key=_number, default=b""), last_row, context)
    return sheet


def _strays(cells: list[tuple[bytes, int]]) -> list[tuple[bytes, int]]:
    """A few cells, far below or beside all the others. Two in one far row may be a record, so they stay."""
    in_row = Counter(row for _, row in cells)
    far_rows = _beyond_a_gap(in_row, _FAR_ROWS)
    if any(in_row[row] > 1 for row in far_rows):
        return []
    in_column = Counter(_number(column) for column, row in cells if row not in far_rows)
    far_columns = _beyond_a_gap(in_column, _FAR_COLUMNS)
    return [(column, row) for column, row in cells if row in far_rows or _number(column) in far_columns]


def _beyond_a_gap(cells_at: Counter[int], gap: int) -> list[int]:
    """The last rows, or columns, if they hold only a few cells and a gap lies before them."""
    beyond: list[int] = []
    far: list[int] = []
    for place, previous in pairwise(sorted(cells_at, reverse=True)):
        beyond.append(place)
        if sum(cells_at[each] for each in beyond) > _MOST_STRAYS:
            break
        if place - previous > gap:
            far = beyond.copy()
    return far


def _without_strays(archive: zipfile.ZipFile, scanned: dict[str, Sheet], copy: Path) -> Path:
    with zipfile.ZipFile(copy, "w") as written:
        for name, sheet in scanned.items():
            with archive.open(name) as member, written.open(name, "w", force_zip64=True) as target:
                if sheet.strays:
                    places = "|".join(sheet.strays).encode()
                    target.write(re.sub(rb'(?s)<((?:\w+:)?c) r="(?:%b)".*?</\1>' % places, b"", member.read()))
                else:
                    shutil.copyfileobj(member, target)
    return copy


def _check_extent(furthest: bytes, last_row: int, context: ReadContext) -> None:
    if _number(furthest) * last_row > limits.SHEET_CELLS:
        summary = Message(
            "sheet_too_large",
            "a sheet reaches column {column} and row {row:whole}, which is over the limit of {most:whole} cells. "
            "Clear any stray cell, or save the sheet as CSV.",
            column=furthest.decode(),
            row=last_row,
            most=limits.SHEET_CELLS,
        )
        raise RefusedError(context.source, summary)


@cache
def _number(column: bytes) -> int:
    """A is 1, and AA is 27."""
    return sum((letter - ord("A") + 1) * int(26**place) for place, letter in enumerate(reversed(column)))

"""What the workbook library does not tell about a zipped workbook: its true size, its damage, its error cells."""

import re
import zipfile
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


def inspect(path: Path, context: ReadContext) -> dict[str, Errors]:
    """Refuse what is over the limits. Returns each sheet's cells such as #DIV/0!, which must not pass for blanks."""
    with path.open("rb") as file:
        if file.read(2) != b"PK":
            return {}
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.check_unpacked(context.source, path.stat().st_size, size, limits.IN_MEMORY_BYTES)
        errors = {PurePosixPath(name).name: _scan(archive, name, context) for name in archive.namelist()}
        if not any(errors.values()):
            return {}
        return {sheet: errors[member] for sheet, member in _members(archive).items()}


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


def _scan(archive: zipfile.ZipFile, name: str, context: ReadContext) -> Errors:
    """Reading to the end checks the checksum. A stray cell in a far corner would take memory for all between."""
    letters: set[bytes] = set()
    errors: Errors = {}
    last_row, chunk = 0, b""
    with archive.open(name) as member:
        while more := member.read(8 * limits.MIB):
            chunk = chunk[-_OVERLAP:] + more
            if cells := _FILLED_CELL.findall(chunk):
                letters.update(column for column, _ in cells)
                last_row = max(last_row, int(cells[-1][1]))
            if b't="e"' in chunk:
                for column, row, error in _ERROR_CELL.findall(chunk):
                    errors[int(row) - 1, _number(column) - 1] = error.decode()
    furthest = max(letters, key=_number, default=b"")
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
    return errors


def _number(column: bytes) -> int:
    """A is 1, and AA is 27."""
    return sum((letter - ord("A") + 1) * int(26**place) for place, letter in enumerate(reversed(column)))

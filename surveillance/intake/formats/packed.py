"""Files inside gzip and zip."""

import gzip
import re
import zipfile
from collections.abc import Collection
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import IO

from surveillance.core.messages import Message
from surveillance.core.remedies import Remedy
from surveillance.intake import limits
from surveillance.intake.formats.base import ReadContext
from surveillance.intake.refusal import damage_refused, explained, quoted_list

ZIP = b"PK\x03\x04"

_GZIP = b"\x1f\x8b"
_MARKS_OF_A_WORKBOOK = {"[Content_Types].xml", "content.xml"}
_PERHAPS_TABLES = (".txt", ".dat", ".tab")
_ABOUT_THE_DATA = re.compile(
    r"^\.|read[ _-]?me|l[eé][ae]me|licen[cs]|meta[ _-]?dat|dictionar|diccionario|dicion[aá]rio|codebook", re.IGNORECASE
)
_MOST_OFFERED = 20


def unpacked(path: Path, context: ReadContext, suffixes: Collection[str]) -> tuple[Path, ReadContext]:
    """The file itself, or a copy of the table that is packed in it, with what is still to be said of that.

    `suffixes` are those that tables have.
    """
    with path.open("rb") as file:
        head = file.read(4)
    with damage_refused(context.source, Message("the_packed_file", "the file")):
        if head.startswith(_GZIP):
            with gzip.open(path) as inner:
                return _copied(inner, path, context), context
        if head == ZIP:
            with zipfile.ZipFile(path) as archive:
                names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
                if _MARKS_OF_A_WORKBOOK & set(names):
                    return path, context
                name, context = _table_among(names, suffixes, context)
                for memo in _memos_of(name, names):
                    with archive.open(memo) as member:
                        _copied(member, path, context, PurePosixPath(memo).suffix.lower())
                with archive.open(name) as member:
                    return _copied(member, path, context), context
    return path, context


def _table_among(names: list[str], suffixes: Collection[str], context: ReadContext) -> tuple[str, ReadContext]:
    if len(names) == 1:
        return names[0], context
    for name in names:
        if context.reading.sheet in (name, PurePosixPath(name).name):
            rest = context.reading.model_copy(update={"sheet": None})
            return name, replace(context, wanted=replace(context.wanted, reading=rest))

    data = [name for name in names if not _ABOUT_THE_DATA.search(PurePosixPath(name).name)]
    tables = [name for name in data if PurePosixPath(name).suffix.lower() in suffixes]
    tables = tables or [name for name in data if PurePosixPath(name).suffix.lower() in _PERHAPS_TABLES]
    if len(tables) == 1:
        return tables[0], context
    summary = Message(
        "archive_not_one_table",
        "the archive holds {files} files, and it is not plain which is the table. Name it with --sheet FILE.",
        files=len(names),
    )
    seen = Message("archive_holds", "It has {names}.", names=quoted_list(names))
    raise explained(context.source, summary, seen, [Remedy(("--sheet", name)) for name in tables[:_MOST_OFFERED]])


def _memos_of(table: str, names: list[str]) -> list[str]:
    stem = table.rpartition(".")[0].lower()
    return [name for name in names if name.lower() in (f"{stem}.dbt", f"{stem}.fpt")]


def _copied(inner: IO[bytes] | gzip.GzipFile, path: Path, context: ReadContext, suffix: str = "") -> Path:
    copy, packed = context.folder / f"unpacked{suffix}", path.stat().st_size
    with copy.open("wb") as file:
        while chunk := inner.read(8 * limits.MIB):
            file.write(chunk)
            limits.check_unpacked(context.source, packed, file.tell(), limits.FILE_BYTES)
    return copy

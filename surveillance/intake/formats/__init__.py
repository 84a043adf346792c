"""Each format's reader puts a source's cells, as text, into the temporary table intake_raw."""

import os
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from surveillance.core.errors import InputError
from surveillance.intake import limits
from surveillance.intake.formats import access, columnar, database, dbase, delimited, json_rows, workbook
from surveillance.intake.formats.encodings import as_utf8
from surveillance.intake.formats.packed import is_workbook, unpacked
from surveillance.intake.formats.raw import Raw, Request
from surveillance.intake.refusal import RefusedError

if TYPE_CHECKING:
    import pandas as pd

_NOT_TABLES = {b"%PDF-": "a PDF document", b"\x89PNG": "a picture", b"\xff\xd8\xff": "a picture"}
_BINARY_SUFFIXES = {".xlsx", ".xlsm", ".xlsb", ".ods", ".parquet", ".mdb", ".accdb", ".dbf"}


@dataclass(frozen=True, repr=False)
class Query:
    url: str
    sql: str


Source: TypeAlias = "str | os.PathLike[str] | pd.DataFrame | Query"


def name_of(source: Source) -> str:
    if isinstance(source, Query):
        return database.public_name(source.url)
    if isinstance(source, str | os.PathLike):
        # A name in another code page reaches Python with surrogates, which cannot be stored or printed.
        return "standard input" if source == "-" else os.fsencode(Path(source).name or source).decode(errors="replace")
    return "DataFrame"


def read_raw(source: Source, request: Request) -> Raw:
    if isinstance(source, Query):
        return database.read(source.url, source.sql, request)
    if not isinstance(source, str | os.PathLike):
        return columnar.read_frame(source, request)
    try:
        path = _on_disk(source, request.folder / "piped")
        with path.open("rb"):
            pass
    except FileNotFoundError:
        raise InputError(f"{source}: there is no such file.") from None
    except (IsADirectoryError, NotADirectoryError, PermissionError) as failure:
        raise InputError(f"{source}: {failure.strerror}.") from None
    limits.check_size(request.source, path.stat().st_size, limits.FILE_BYTES)
    return _read_file(unpacked(path, request), request)


def _on_disk(source: "str | os.PathLike[str]", spare: Path) -> Path:
    """A file that can be read more than once, as a pipe cannot."""
    if source != "-" and Path(source).is_file():
        return Path(source).absolute()
    with spare.open("wb") as copy:
        if source == "-":
            shutil.copyfileobj(sys.stdin.buffer, copy)
        else:
            with Path(source).open("rb") as pipe:
                shutil.copyfileobj(pipe, copy)
    return spare


def _read_file(path: Path, request: Request) -> Raw:
    """The first bytes tell the format: names are often wrong, as with text that is saved as .xls."""
    with path.open("rb") as file:
        head = file.read(4096)
    if not head:
        raise RefusedError(request.source, "the file is empty.")
    if is_workbook(head):
        return workbook.read(path, request)
    if access.is_access(head):
        return access.read(path, request)
    if head.startswith(b"PAR1"):
        return columnar.read_parquet(path, request)
    if dbase.is_dbase(head):
        return dbase.read(path, request)
    for start, what in _NOT_TABLES.items():
        if head.startswith(start):
            raise RefusedError(request.source, f"this is {what}, not a table.")
    if (suffix := Path(request.source).suffix.lower()) in _BINARY_SUFFIXES and b"\0" in head:
        raise RefusedError(request.source, f"this is not a {suffix} file, or it is damaged.")

    text = as_utf8(path, request)
    return json_rows.read(text, request) if json_rows.is_json(text.opening) else delimited.read(text, request)

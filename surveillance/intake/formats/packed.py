"""Files inside gzip and zip."""

import gzip
import zipfile
from pathlib import Path
from typing import IO

from surveillance.intake import limits
from surveillance.intake.formats.raw import Request
from surveillance.intake.refusal import RefusedError, damage_refused

_ZIP = b"PK\x03\x04"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MARKS_OF_A_WORKBOOK = {"[Content_Types].xml", "content.xml"}


def is_workbook(head: bytes) -> bool:
    """Any other zip has been unpacked by now."""
    return head.startswith((_ZIP, _OLD_EXCEL))


def unpacked(path: Path, request: Request) -> Path:
    """The file itself, or a copy of the one that is packed in it."""
    with path.open("rb") as file:
        head = file.read(4)
    with damage_refused(request.source, "file"):
        if head.startswith(b"\x1f\x8b"):
            with gzip.open(path) as inner:
                return _copied(inner, path, request)
        if head == _ZIP:
            with zipfile.ZipFile(path) as archive:
                names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
                if _MARKS_OF_A_WORKBOOK & set(names):
                    return path
                if len(names) != 1:
                    raise RefusedError(request.source, f"the archive holds {len(names)} files. Unpack it first.")
                with archive.open(names[0]) as member:
                    return _copied(member, path, request)
    return path


def _copied(inner: IO[bytes] | gzip.GzipFile, path: Path, request: Request) -> Path:
    copy, packed = request.folder / "unpacked", path.stat().st_size
    with copy.open("wb") as file:
        while chunk := inner.read(8 * limits.MIB):
            file.write(chunk)
            limits.check_unpacked(request.source, packed, file.tell(), limits.FILE_BYTES)
    return copy

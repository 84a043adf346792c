"""Files inside gzip and zip."""

import gzip
import zipfile
from pathlib import Path
from typing import IO

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats.base import ReadContext
from surveillance.intake.refusal import RefusedError, damage_refused

ZIP = b"PK\x03\x04"

_GZIP = b"\x1f\x8b"
_MARKS_OF_A_WORKBOOK = {"[Content_Types].xml", "content.xml"}


def unpacked(path: Path, context: ReadContext) -> Path:
    """The file itself, or a copy of the one that is packed in it."""
    with path.open("rb") as file:
        head = file.read(4)
    with damage_refused(context.source, Message("the_packed_file", "the file")):
        if head.startswith(_GZIP):
            with gzip.open(path) as inner:
                return _copied(inner, path, context)
        if head == ZIP:
            with zipfile.ZipFile(path) as archive:
                names = [name for name in archive.namelist() if not name.endswith("/") and "__MACOSX" not in name]
                if _MARKS_OF_A_WORKBOOK & set(names):
                    return path
                if len(names) != 1:
                    summary = Message(
                        "archive_not_one_file", "the archive holds {files} files. Unpack it first.", files=len(names)
                    )
                    raise RefusedError(context.source, summary)
                with archive.open(names[0]) as member:
                    return _copied(member, path, context)
    return path


def _copied(inner: IO[bytes] | gzip.GzipFile, path: Path, context: ReadContext) -> Path:
    copy, packed = context.folder / "unpacked", path.stat().st_size
    with copy.open("wb") as file:
        while chunk := inner.read(8 * limits.MIB):
            file.write(chunk)
            limits.check_unpacked(context.source, packed, file.tell(), limits.FILE_BYTES)
    return copy

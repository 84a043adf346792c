"""dBase files."""

import re
import struct
from pathlib import Path

from surveillance.intake import limits
from surveillance.intake.formats.raw import Raw, Request, cell_text, store_rows
from surveillance.intake.refusal import RefusedError, damage_refused

_DBASE_VERSIONS = b"\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\x8e\xcb\xf5\xfb"
_WESTERN_LETTERS = re.compile("[áéíóúüñçàèòãõâêôäößÁÉÍÓÚÜÑÇÄÖ]")


def is_dbase(head: bytes) -> bool:
    # A version, a date, and a count of records whose highest byte is 0, as no byte of text is.
    return len(head) > 32 and head[0] in _DBASE_VERSIONS and head[2] <= 12 and head[3] <= 31 and head[7] == 0


def read(path: Path, request: Request) -> Raw:
    from dbfread import DBF, FieldParser, MissingMemoFile

    class AsWritten(FieldParser):  # type: ignore[misc]
        """Dates and numbers stay text, so that a bad one is reported with its row like any other."""

        def parseD(self, _field: object, data: bytes) -> str:  # noqa: N802
            return data.decode("latin-1") if data.strip(b" 0\0") else ""

        def parseN(self, _field: object, data: bytes) -> str:  # noqa: N802
            number = data.decode("latin-1").strip(" \0").replace(",", ".")
            return number.rstrip("0").removesuffix(".") or "0" if re.fullmatch(r"-?\d*\.\d+", number) else number

        parseF = parseN  # noqa: N815

    limits.check_size(request.source, size := path.stat().st_size, limits.IN_MEMORY_BYTES)
    with damage_refused(request.source, "dBase file"):
        with path.open("rb") as file:
            records, header_bytes, record_bytes = struct.unpack("<4xIHH", file.read(12))
        if size < header_bytes + records * record_bytes:
            raise RefusedError(request.source, f"the dBase file is cut short: it should hold {records:,} records.")
        encoding = request.wanted.reading.encoding or _dbase_encoding(path)
        try:
            table = DBF(path, encoding=encoding, ignorecase=False, parserclass=AsWritten, recfactory=list)
            rows = [[cell_text(value) for _, value in record] for record in table]
        except MissingMemoFile:
            raise RefusedError(request.source, "its memo file (.dbt or .fpt) should lie beside it.") from None
        except UnicodeError:
            raise RefusedError(
                request.source, f"its text is not {encoding}. Name its encoding with --encoding."
            ) from None
        if len(rows) + len(table.deleted) != records:
            raise RefusedError(request.source, f"the dBase file is damaged: it should hold {records:,} records.")
    store_rows(request, len(table.field_names), rows)
    return Raw(table.field_names, first_row=1, notes=[f"Read as dBase, in {encoding}."])


def _dbase_encoding(path: Path) -> str:
    """The header's code page is often absent, or DOS's when the text is Windows's: let the letters decide."""
    from dbfread.codepages import codepages

    content = path.read_bytes()
    declared = codepages.get(content[29], ("ascii",))[0]
    if declared not in ("ascii", "cp437", "cp850", "cp1252"):
        return str(declared)
    (header_bytes,) = struct.unpack("<8xH", content[:10])
    names = [content[start : start + 11].partition(b"\0")[0] for start in range(32, header_bytes - 32, 32)]
    text = b" ".join([*names, content[header_bytes:]])
    try:
        text.decode("utf-8")
    except UnicodeError:
        candidates = [declared] * (declared != "ascii") + ["cp1252", "cp850"]
        return str(max(candidates, key=lambda name: len(_WESTERN_LETTERS.findall(text.decode(name, "ignore")))))
    return "utf-8"

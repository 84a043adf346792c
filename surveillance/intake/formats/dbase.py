"""dBase files."""

import re
import struct
from pathlib import Path

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats.base import BinaryFormat, RawTable, ReadContext
from surveillance.intake.formats.rows import cell_text, keep_rows
from surveillance.intake.refusal import RefusedError, damage_refused

_DBASE_VERSIONS = b"\x03\x04\x05\x30\x31\x32\x43\x63\x83\x8b\x8e\xcb\xf5\xfb"
# In a .dbc, the header and a checksum are followed by a stream of PKWARE's "implode", which opens in one of these ways.
_IMPLODED = {bytes([coding, window]) for coding in (0, 1) for window in (4, 5, 6)}
_WESTERN_LETTERS = re.compile("[áéíóúüñçàèòãõâêôäößÁÉÍÓÚÜÑÇÄÖ]")


def is_dbase(head: bytes) -> bool:
    # A version, a date, and a count of records whose highest byte is 0, as no byte of text is.
    return len(head) > 32 and head[0] in _DBASE_VERSIONS and head[2] <= 12 and head[3] <= 31 and head[7] == 0


def read(path: Path, context: ReadContext) -> RawTable:
    from dbfread import DBF, FieldParser, MissingMemoFile

    class AsWritten(FieldParser):  # type: ignore[misc]
        """Dates and numbers stay text, so that a bad one is reported with its row like any other."""

        def parseD(self, _field: object, data: bytes) -> str:  # noqa: N802
            return data.decode("latin-1") if data.strip(b" 0\0") else ""

        def parseN(self, _field: object, data: bytes) -> str:  # noqa: N802
            number = data.decode("latin-1").strip(" \0").replace(",", ".")
            if not re.fullmatch(r"-?\d*\.\d+", number):
                return number
            return number.rstrip("0").removesuffix(".") or "0"  # 12.000 is 12

        parseF = parseN  # noqa: N815

    source, size = context.source, path.stat().st_size
    limits.check_size(source, size, limits.IN_MEMORY_BYTES)
    with damage_refused(source, Message("the_dbase_file", "the dBase file")):
        with path.open("rb") as file:
            records, header_bytes, record_bytes = struct.unpack("<4xIHH", file.read(12))
            file.seek(header_bytes + 4)
            is_compressed = file.read(2) in _IMPLODED
        if is_compressed and size < header_bytes + records * record_bytes:
            summary = Message(
                "dbase_compressed",
                "this is a compressed dBase file (.dbc), as Brazil's DATASUS publishes. "
                "Expand it to .dbf first, with TabWin or R's read.dbc.",
            )
            raise RefusedError(source, summary)
        if size < header_bytes + records * record_bytes:
            summary = Message(
                "dbase_cut_short",
                "the dBase file is cut short: it should hold {records:whole} records.",
                records=records,
            )
            raise RefusedError(source, summary)

        encoding = context.reading.encoding or _dbase_encoding(path)
        try:
            table = DBF(path, encoding=encoding, ignorecase=False, parserclass=AsWritten, recfactory=_texts)
            rows = list(table)
        except MissingMemoFile:
            summary = Message("dbase_no_memo", "its memo file (.dbt or .fpt) should lie beside it.")
            raise RefusedError(source, summary) from None
        except UnicodeError:
            summary = Message(
                "dbase_encoding", "its text is not {encoding}. Name its encoding with --encoding.", encoding=encoding
            )
            raise RefusedError(source, summary) from None
        if len(rows) + len(table.deleted) != records:
            summary = Message(
                "dbase_damaged", "the dBase file is damaged: it should hold {records:whole} records.", records=records
            )
            raise RefusedError(source, summary)

    note = Message("read_as_dbase", "Read as dBase, in {encoding}.", encoding=encoding)
    return RawTable(keep_rows(context, len(table.field_names), rows), table.field_names, notes=[note])


def _texts(record: list[tuple[str, object]]) -> list[str | None]:
    return [cell_text(value) for _, value in record]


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
        candidates = [name for name in (declared, "cp1252", "cp850") if name != "ascii"]
        return str(max(candidates, key=lambda name: len(_WESTERN_LETTERS.findall(text.decode(name, "ignore")))))
    return "utf-8"


FORMAT = BinaryFormat(
    title="dBase",
    help=Message("dbase_help", "a dbf file, with any memo file beside it"),
    suffixes=(".dbf",),
    companions=(".dbt", ".fpt"),
    recognises=is_dbase,
    read=read,
)

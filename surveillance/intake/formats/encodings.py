"""Text in any encoding, as UTF-8."""

import codecs
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats.base import ReadContext, Text
from surveillance.intake.refusal import RefusedError

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_OPENING_BYTES = 4 * limits.MIB

# cp1252 decodes nearly anything, so look for what Western text does not have.
_NOT_CP1252 = re.compile(
    rb"[\x80-\x9f\xa1-\xff]{4}"  # a word with no plain letter: Cyrillic, Greek, Chinese...
    rb"|[A-Za-z][\x81\x82\x87\x8d\x8f\x90\x9d\xa1-\xa5][A-Za-z]"  # a sign inside a word: the accents of DOS
    rb"|[\xc2\xc3][\x80-\xbf]"  # an accented letter of UTF-8
)
_CONTROL_CHARACTERS = re.compile("[\1-\10\16-\31]")


class NotTextError(Exception):
    """The file is binary, in whatever encoding it is read."""


def as_utf8(path: Path, context: ReadContext) -> Text:
    named = _marked(path) or context.reading.encoding
    with suppress(UnicodeError):
        return _decoded(path, named or "utf-8", context)
    if named:
        summary = Message(
            "text_not_in_encoding",
            "line {line} is not {encoding} text. The file is damaged, or in another encoding.",
            line=_first_undecodable_line(path, named),
            encoding=named,
        )
        raise RefusedError(context.source, summary)

    if not any(_NOT_CP1252.search(chunk) for chunk in _chunks(path)):
        with suppress(UnicodeError):
            return _decoded(path, "cp1252", context)
    summary = Message(
        "text_encoding_unknown",
        "line {line} is not UTF-8, and the file does not read as cp1252. "
        "Name its encoding with --encoding, such as cp850 or cp1251, or save it as UTF-8.",
        line=_first_undecodable_line(path, "utf-8"),
    )
    raise RefusedError(context.source, summary)


def _marked(path: Path) -> str | None:
    """The encoding that a byte-order mark shows, or the zeros in every other byte of UTF-16."""
    with path.open("rb") as file:
        head = file.read(64)
    for mark, encoding in _MARKS.items():
        if head.startswith(mark):
            return encoding
    for zeros, others, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if zeros.count(0) > 0.8 * len(zeros) and 0 not in others:
            return encoding
    return None


def _chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(limits.MIB):
            yield chunk


def _decoded(path: Path, encoding: str, context: ReadContext) -> Text:
    lines = _count_lines(path) if encoding == "utf-8" else None
    if lines is None:
        original, path = path, context.folder / "decoded"
        with original.open(encoding=encoding, newline=None) as text, path.open("wb") as copy:
            while chunk := text.read(limits.MIB):
                if chunk.count("\0") > len(chunk) / 2 or len(_CONTROL_CHARACTERS.findall(chunk[:4096])) > 40:
                    raise NotTextError
                copy.write(chunk.replace("\0", "").replace("\x1a", "").encode())
        lines = _count_lines(path)
    with path.open("rb") as file:
        opening = file.read(_OPENING_BYTES).decode("utf-8-sig", errors="ignore")
    return Text(path, encoding, opening, lines or 0)


def _count_lines(path: Path) -> int | None:
    """Checks the UTF-8 too. None if the file needs tidying: NULs, DOS's end mark, or old Mac line ends."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    ends = lines = 0
    for chunk in _chunks(path):
        if b"\0" in chunk or b"\x1a" in chunk or (b"\n" not in chunk and b"\r" in chunk[:-1]):
            return None
        if not chunk.isascii() or decoder.getstate()[0]:
            decoder.decode(chunk)
        ends += chunk.count(b"\n")
        end_of_text = len(chunk.rstrip(b"\r\n"))
        if end_of_text:
            lines = ends - chunk.count(b"\n", end_of_text) + 1
    decoder.decode(b"", final=True)
    return lines


def _first_undecodable_line(path: Path, encoding: str) -> int:
    try:
        with path.open(encoding=encoding, errors="replace") as text:
            return next((number for number, line in enumerate(text, start=1) if "\ufffd" in line), 1)
    except UnicodeError:  # UTF-16 with no mark
        return 1

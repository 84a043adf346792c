"""CSV and its kin. DuckDB reads a regular file; one that it cannot vouch for is read row by row."""

import csv
import glob
import io
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass
from itertools import chain, islice

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.formats.base import HEADER_WITHIN_ROWS, RawTable, ReadContext, Text, TextFormat
from surveillance.intake.formats.rows import keep_rows
from surveillance.intake.refusal import RefusedError
from surveillance.intake.shape.header_row import Header, find_header
from surveillance.store import DATABASE_ERRORS, Table

EMPTY = Message("file_is_empty", "the file is empty.")

_SEPARATORS = {
    ",": Message("separated_by_commas", "commas"),
    ";": Message("separated_by_semicolons", "semicolons"),
    "\t": Message("separated_by_tabs", "tabs"),
    "|": Message("separated_by_bars", "bars"),
}
_SAMPLE_CHARACTERS = 500_000
_COMMENT = ("# ", "##", "//")
_MARKUP = re.compile(r"\s*<(!doctype|\?xml|html|table|head|body)", re.IGNORECASE)

csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))


@dataclass(frozen=True)
class _Header:
    row: Header
    separator: str
    lines_above: int  # more than the rows, if a title has a line break in it


@dataclass(frozen=True)
class _Extent:
    rows: int
    first_cell: str


def read(text: Text, context: ReadContext) -> RawTable:
    _require_a_table(text.opening, context.source)
    header = _find_header(text.opening[:_SAMPLE_CHARACTERS], context)
    context.require_header(header.row)
    limits.check_columns(context.source, len(header.row.cells))

    notes = []
    if (text.encoding, header.separator, header.row.rows_above) != ("utf-8", ",", 0):
        notes.append(
            Message(
                "read_as_delimited",
                "Read as {encoding} with {separators}; the header is row {row}.",
                encoding=text.encoding,
                separators=_SEPARATORS[header.separator],
                row=header.row.rows_above + 1,
            )
        )
    regular = _read_regular(text, header, context)
    return RawTable(
        regular or _read_irregular(text, header, context),
        header.row.names,
        first_row=header.row.rows_above + 1,
        starts_with_header=True,
        separator=header.separator,
        counts_cells=regular is None,
        notes=notes,
        titles=header.row.titles,
    )


def _require_a_table(opening: str, source: str) -> None:
    if not opening.strip():
        raise RefusedError(source, EMPTY)
    if _MARKUP.match(opening):
        summary = Message("file_is_markup", "this is a web page or XML. Open it in a spreadsheet and save it as CSV.")
        raise RefusedError(source, summary)
    first_lines = opening.split("\n", HEADER_WITHIN_ROWS)[:HEADER_WITHIN_ROWS]
    if max(map(len, first_lines)) > limits.LINE_BYTES:
        summary = Message(
            "line_too_long", "a line is longer than the limit of {most:whole} bytes.", most=limits.LINE_BYTES
        )
        raise RefusedError(source, summary)


def _find_header(sample: str, context: ReadContext) -> _Header:
    """The separator and the row that name the most fields."""
    candidates = []
    for separator in [each for each in _SEPARATORS if each in sample] or [","]:
        rows, starts = _first_rows(sample, separator, context.rows_to_search)
        found = find_header(rows, context.wanted)
        candidates.append(_Header(found, separator, starts[found.rows_above]))
    return max(candidates, key=lambda header: header.row.fitness[1:])


def _first_rows(sample: str, separator: str, most: int) -> tuple[list[list[str]], list[int]]:
    """The rows, and the number of lines above each and above the next. A comment's quotes end with its line."""
    lines = io.StringIO(sample, newline=None)
    rows: list[list[str]] = []
    starts = [0]
    while len(rows) < most and (line := lines.readline()):
        further = [] if line.startswith(_COMMENT) else iter(lines.readline, "")
        reader = csv.reader(chain([line], further), delimiter=separator, skipinitialspace=True)
        rows.append(next(reader))
        starts.append(starts[-1] + reader.line_num)
    return rows, starts


def _read_regular(text: Text, header: _Header, context: ReadContext) -> Table | None:
    """Trusted only when each line gave one row, so that nothing was passed over and the rows' numbers are right."""
    if f'{header.separator}  "' in text.opening:  # DuckDB would keep such a quote as part of the cell
        return None
    lines = context.store.select(
        "intake/read/delimited",
        path=glob.escape(str(text.path)),
        separator=header.separator,
        rows_above=header.lines_above,
        width=len(header.row.cells),
        longest_line=limits.LINE_BYTES,
    )
    with ExitStack() as attempt:
        try:
            rows = attempt.enter_context(lines.as_table("raw"))
        except (*DATABASE_ERRORS, UnicodeError):
            return None
        extent = context.store.select("intake/read/extent", raw=rows).one(_Extent)
        if extent.rows != text.lines - header.lines_above or extent.first_cell.strip() != header.row.cells[0].strip():
            return None
        context.workspace.tables.push(attempt.pop_all())  # trusted, so the workspace takes the table over
    return rows


def _read_irregular(text: Text, header: _Header, context: ReadContext) -> Table:
    """Each row also gets its number of cells."""
    separator, width = header.separator, len(header.row.cells)
    space_after_quote = re.compile(rf'(?<!")" +(?={re.escape(separator)}|$)')
    rows_read = 0

    def even_rows(lines: Iterable[str]) -> Iterator[list[str | None]]:
        nonlocal rows_read
        from_header = islice(lines, header.lines_above, None)
        for row in csv.reader(from_header, delimiter=separator, skipinitialspace=True, strict=True):
            rows_read += 1
            yield _evened(row, width, separator)

    for lenient in (False, True):
        rows_read = header.row.rows_above
        with text.path.open(encoding="utf-8-sig", newline=None) as lines:
            tidied = (space_after_quote.sub('"', line) for line in lines) if lenient else lines
            try:
                return keep_rows(context, width + 1, even_rows(tidied))
            except csv.Error as failure:
                summary = _unreadable_row(rows_read + 1, failure)
    raise RefusedError(context.source, summary)


def _evened(row: list[str], width: int, separator: str) -> list[str | None]:
    """`width` cells, and then how many the row had."""
    if len(row) <= width:
        return [*row, *[None] * (width - len(row)), str(len(row))]
    if not "".join(row[width:]).strip():
        return [*row[:width], str(width)]
    # Those that are too many stay in the last cell, for the file of bad rows.
    return [*row[: width - 1], separator.join(row[width - 1 :]), str(len(row))]


def _unreadable_row(row: int, failure: csv.Error) -> Message:
    if "limit" in str(failure):  # the csv module has one type of error, and no codes
        return Message(
            "row_too_long",
            "row {row} is longer than the limit of {most:whole} bytes, or opens a quote that is never closed.",
            row=row,
            most=limits.LINE_BYTES,
        )
    return Message(
        "row_quote_open",
        "row {row} has a quote that is not closed where its cell ends. The file may be cut short.",
        row=row,
    )


FORMAT = TextFormat(
    title="CSV, TSV",
    help=Message("delimited_help", "text with commas, semicolons, tabs or bars"),
    suffixes=(".csv", ".tsv"),
    recognises=lambda opening: True,
    read=read,
)

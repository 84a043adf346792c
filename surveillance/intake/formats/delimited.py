"""CSV and its kin. DuckDB reads a regular file; one that it cannot vouch for is read row by row."""

import csv
import glob
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from surveillance.intake import limits
from surveillance.intake.formats.encodings import Text
from surveillance.intake.formats.raw import HEADER_WITHIN_ROWS, Raw, Request, store_rows
from surveillance.intake.refusal import RefusedError
from surveillance.store import DATABASE_ERRORS

_SEPARATORS = {",": "commas", ";": "semicolons", "\t": "tabs", "|": "bars"}
_SAMPLE_CHARACTERS = 500_000

csv.field_size_limit(max(csv.field_size_limit(), limits.LINE_BYTES))


def read(text: Text, request: Request) -> Raw:
    if not text.opening.strip():
        raise RefusedError(request.source, "the file is empty.")
    if re.match(r"\s*<(!doctype|\?xml|html|table|head|body)", text.opening, re.IGNORECASE):
        raise RefusedError(request.source, "this is a web page or XML. Open it in a spreadsheet and save it as CSV.")
    if max(map(len, text.opening.split("\n", HEADER_WITHIN_ROWS)[:HEADER_WITHIN_ROWS])) > limits.LINE_BYTES:
        raise RefusedError(request.source, f"a line is longer than the limit of {limits.LINE_BYTES:,} bytes.")
    separator, above, header = _find_header(text.opening[:_SAMPLE_CHARACTERS], request)
    limits.check_columns(request.source, len(header))

    notes = [f"Read as {text.encoding} with {_SEPARATORS[separator]}; the header is row {above + 1}."]
    raw = Raw(
        header, above + 1, separator, notes=notes if above or (text.encoding, separator) != ("utf-8", ",") else []
    )
    if f'{separator}  "' in text.opening or not _read_regular(text, separator, above, header, request):
        raw.counted_cells = True
        _read_irregular(text, separator, above, len(header), request)
    return raw


def _find_header(sample: str, request: Request) -> tuple[str, int, list[str]]:
    """The separator, the number of rows above the header, and the header: those that name the most fields."""
    found = []
    for separator in [each for each in _SEPARATORS if each in sample] or [","]:
        lines = io.StringIO(sample, newline=None)
        rows = list(islice(csv.reader(lines, delimiter=separator, skipinitialspace=True), HEADER_WITHIN_ROWS))
        above = request.wanted.header_among(rows)
        found.append((separator, above, rows[above]))
    return max(found, key=lambda way: request.wanted.fitness(way[2]))


def _read_regular(text: Text, separator: str, above: int, header: list[str], request: Request) -> bool:
    """Trusted only when each line gave one row, so that nothing was passed over and the rows' numbers are right."""
    try:
        rows, first_cell = request.store.rows(
            "intake/read_delimited",
            path=glob.escape(str(text.path)),
            separator=separator,
            above=above,
            width=len(header),
            longest_line=limits.LINE_BYTES,
        )[0]
    except (*DATABASE_ERRORS, UnicodeError):
        return False
    return bool(rows == text.lines - above and (first_cell or "").strip() == header[0].strip())


def _read_irregular(text: Text, separator: str, above: int, width: int, request: Request) -> None:
    space_after_quote = re.compile(rf'(?<!")" +(?={re.escape(separator)}|$)')
    done = 0

    def even_rows(lines: Iterable[str]) -> Iterator[list[str | None]]:
        nonlocal done
        for row in csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True):
            done += 1
            if done > above:
                cells = len(row) if len(row) <= width or "".join(row[width:]).strip() else width
                if cells > width:  # kept, for the file of bad rows
                    row[width - 1 :] = [separator.join(row[width - 1 :])]
                yield [*row[:width], *[None] * (width - len(row)), str(cells)]

    for lenient in (False, True):
        done = 0
        with text.path.open(encoding="utf-8-sig", newline=None) as lines:
            try:
                tidied = (space_after_quote.sub('"', line) for line in lines) if lenient else lines
                return store_rows(request, width + 1, even_rows(tidied))
            except csv.Error as failure:
                cause = (
                    f"is longer than the limit of {limits.LINE_BYTES:,} bytes, or opens a quote that is never closed"
                    if "limit" in str(failure)
                    else "has a quote that is not closed where its cell ends. The file may be cut short"
                )
    raise RefusedError(request.source, f"row {done + 1} {cause}.")

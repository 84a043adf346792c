"""From a raw table to cells under their fields' names: the foot cut off, and a wide table made long."""

import re
from dataclasses import dataclass

from surveillance.intake import missing
from surveillance.intake.formats.raw import Raw
from surveillance.intake.headers import Columns, columns_seen, match_columns, other_columns, require_fields
from surveillance.intake.kinds import Kind, kind_named
from surveillance.intake.refusal import RefusedError, explained, listed, quoted
from surveillance.intake.synonyms import fields_named
from surveillance.settings.feed import Reading, column_name
from surveillance.store import Store

_FOOT_ROWS = 10
_TOTAL = re.compile(r"((grand|gran) )?(total(s|es)?|suma?)( (general|cases|casos))?( ?[:=]? ?[\d.,]*)", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(sources?|fuentes?|notes?|notas?) ?[:.]|\*|```|\(\d+ (rows?|filas?)", re.IGNORECASE)
# A header with one of these words names a measure, so its table is not one of areas.
_MEASURES = re.compile(
    r"(^|_)(cases?|casos|counts?|deaths|muertes|defunciones|rates?|tasas?|incidenc\w+|population|poblacion|tests"
    r"|hospitali\w+|admissions|ingresos|percent\w*|porcentaje|cumulative|acumulad\w+|age|edad|id|quarter|trimestre)(_|$)"
)


@dataclass
class Cells:
    """Describes intake_cells."""

    columns: Columns
    others: list[str]  # the file's other columns, which are kept
    entries: int
    offset: int  # from a raw row's rowid to its number
    readings: dict[str, str]  # how each field was read, in words
    notes: list[str]
    is_wide: bool

    def has(self, field: str) -> bool:
        return self.columns.has(field) or (self.is_wide and field in ("area", "observed"))


def shape(store: Store, source: str, raw: Raw, kind: Kind, reading: Reading) -> Cells:
    offset = raw.first_row - store.value("intake/first_rowid")
    store.run("intake/drop_blank_rows", headers=raw.headers, has_header=raw.separator is not None)
    columns = match_columns(source, raw.headers, kind, reading)
    notes = _cut_foot(store, raw, columns, kind, offset)

    spare = columns.unclaimed()
    unnamed = [index for index in spare if not raw.headers[index]]
    filled = _survey(store, unnamed)
    # A first column with no name holds the row numbers that R and pandas write.
    spare = [index for index in spare if index not in unnamed or (index in filled and index > 0)]
    areas = _areas_across(store, source, columns, spare, kind) if kind.name == "counts" else {}
    require_fields(source, columns, kind.without_need_of(("observed", "area") if areas else ()))
    if kind.name == "cases":
        _refuse_tallies(source, columns, spare, reading)
    others = other_columns(source, columns, [index for index in spare if index not in set(areas.values())], kind)

    entries = store.value(
        "intake/cells",
        offset=offset,
        areas=areas,
        positions=columns.fields | others,
        constants=columns.constants,
        counted_cells=raw.counted_cells,
        width=len(raw.headers),
        named_width=max((index + 1 for index, header in enumerate(raw.headers) if header), default=0),
    )
    readings = {field: f"column {quoted(raw.headers[index])}" for field, index in columns.fields.items()}
    readings |= {field: f"set to {quoted(value)}" for field, value in columns.constants.items()}
    if areas:
        readings |= {"area": f"the headers {listed(list(areas), 5)}", "observed": "the cells under them"}
    if others:
        notes.append(f"Kept as text: {', '.join(others)}.")
    if 0 in filled:
        notes.append("Passed over the first column, which has no name.")
    return Cells(columns, list(others), entries, offset, readings, notes, bool(areas))


def _cut_foot(store: Store, raw: Raw, columns: Columns, kind: Kind, offset: int) -> list[str]:
    """A totals row and footnotes. A count that has a date is the total of its period, and stays."""
    dated = [columns.fields[part] for part in columns.dating if part in columns.fields and kind.name == "counts"]
    notes = []
    for rowid, *row in store.rows("intake/last_rows", rows=_FOOT_ROWS):
        cells = [(cell or "").strip() for cell in row[: len(raw.headers)]]
        filled = list(filter(None, cells)) or [""]
        words = [cell for cell in filled if not re.fullmatch(r"[-+\d.,%\s]+", cell)]
        has_date = dated and all(re.search(r"\d", cells[index]) and cells[index] not in words[:1] for index in dated)
        if len(filled) == 1 and _FOOTNOTE.match(filled[0]):
            what = "a footnote"
        elif words and all(map(_TOTAL.fullmatch, words)) and not has_date and kind.name != "neighbours":
            what = "a totals row"
        else:
            break
        store.run("intake/drop_foot", first=rowid)
        notes.append(f"Passed over row {rowid + offset}, {what}.")
    return notes[::-1]


def _survey(store: Store, positions: list[int]) -> dict[int, bool]:
    """For each of these columns that has a value: whether it has numbers."""
    found = store.rows("intake/survey_columns", positions=positions, missing=missing.IN_VALUES) if positions else []
    return {column.position: column.has_numbers for column in found}


def _areas_across(store: Store, source: str, columns: Columns, spare: list[int], kind: Kind) -> dict[str, int]:
    """The columns of a wide table, which has the counts of one area in each; none for any other table."""
    if not columns.dating or any(map(columns.has, ("observed", "area", "expected"))):
        return {}
    headers = columns.headers
    parts = {*kind.parts, kind.dated_by}  # but two letters may be a state or a country
    spare = [
        index for index in spare if len(headers[index]) == 2 or not parts & fields_named(headers[index], kind).keys()
    ]
    numeric = _survey(store, spare)
    across = [index for index in spare if numeric.get(index, True)]
    if len(across) < 2 or not any(numeric.values()) or any(_MEASURES.search(column_name(headers[i])) for i in across):
        return {}
    areas = {headers[index]: index for index in across}
    if len(areas) < len(across) or "" in areas:
        summary = "in a table with a column for each area, each column needs a name of its own."
        raise explained(source, summary, columns_seen(headers))
    return areas


def _refuse_tallies(source: str, columns: Columns, spare: list[int], reading: Reading) -> None:
    """Counts that were taken for a line list would be one case each."""
    if columns.has("case_id") or columns.has("person_id") or "case_id" in reading.map:
        return
    for header in (columns.headers[index] for index in spare):
        if "observed" in fields_named(header, kind_named("counts")):
            raise RefusedError(
                source,
                f"the column {quoted(header)} looks like counts, but each row of cases is one case. Load the file "
                "as counts; or, if each row is one case, pass --map case_id=COLUMN (or --map case_id= for none).",
            )

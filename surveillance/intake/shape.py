"""From a raw table to entries: cells under their fields' names, with a wide table made long."""

import re
from dataclasses import dataclass

from surveillance.core.messages import Message
from surveillance.intake import missing
from surveillance.intake.formats import RawTable, ReadContext
from surveillance.intake.headers import Columns, columns_seen, other_columns, require_fields
from surveillance.intake.kinds import TYPES, Kind, Type, kind_named
from surveillance.intake.refusal import RefusedError, explained, quoted, quoted_list
from surveillance.intake.synonyms import fields_named
from surveillance.settings.names import column_name
from surveillance.store import Relation, Store

# A header with one of these words names a measure, so its table is not one of areas.
_MEASURES = re.compile(
    r"(^|_)(cases?|casos|counts?|deaths|muertes|defunciones|rates?|tasas?|incidenc\w+|population|poblacion|tests"
    r"|hospitali\w+|admissions|ingresos|percent\w*|porcentaje|cumulative|acumulad\w+|age|edad|id|quarter|trimestre)(_|$)"
)


@dataclass(frozen=True)
class Shaped:
    kind: Kind
    cells: Relation  # one row for each entry: see cells.sql
    columns: Columns
    fields: list[str]  # those that the source gives; `period` is read as a part of period_start
    others: list[str]  # the file's other columns, which are kept as text
    rows: int
    entries: int  # more than the rows, in a wide table
    origins: dict[str, Message]  # where each field came from
    notes: list[Message]

    @property
    def record_columns(self) -> list[str]:
        periods = ["period", "period_end"] if "period_start" in self.fields else []
        return self.fields + periods + self.others

    def fields_of(self, *types: Type) -> list[str]:
        return [field for field in self.fields if TYPES[field] in types]

    def parts_of(self, date_field: str) -> tuple[str, ...]:
        """The columns of `cells` that give this date."""
        if date_field != self.kind.dated_by:
            return (date_field,)
        if self.columns.has("period"):
            return (*self.columns.dating, "period")
        return self.columns.dating


@dataclass(frozen=True)
class _FilledColumn:
    position: int
    has_numbers: bool


def shape(context: ReadContext, raw: RawTable, kind: Kind, columns: Columns) -> Shaped:
    store, source = context.store, context.source
    notes = []

    spare = columns.unclaimed()
    filled_unnamed = _filled(store, raw, [position for position in spare if not raw.headers[position]])
    # A first column with no name holds the row numbers that R and pandas write.
    spare = [position for position in spare if raw.headers[position] or (position > 0 and position in filled_unnamed)]
    areas = _areas_across(context, raw, columns, spare, kind) if kind.name == "counts" else {}

    origins = _origins(columns, kind, areas)
    require_fields(source, list(origins), columns, kind)
    if kind.name == "cases":
        _refuse_tallies(context, columns, spare)

    others = other_columns(source, columns, sorted(set(spare) - set(areas.values())), kind)
    if others:
        notes.append(Message("columns_kept_as_text", "Kept as text: {names:commas}.", names=list(others)))
    if 0 in filled_unnamed:
        notes.append(Message("first_column_passed_over", "Passed over the first column, which has no name."))

    cells = store.select(
        "intake/shape/cells",
        raw=raw.rows,
        first_row=raw.first_row,
        areas=areas,
        positions=columns.fields | others,
        constants=columns.constants,
        counts_cells=raw.counts_cells,
        width=len(raw.headers),
        named_width=raw.named_width,
    )
    rows = entries = raw.rows.count()
    if areas:
        cells = context.workspace.keep(cells, "cells")
        entries = rows * len(areas)
    fields = [field for field in origins if field != "period"]
    return Shaped(kind, cells, columns, fields, list(others), rows, entries, origins, notes)


def _filled(store: Store, raw: RawTable, positions: list[int]) -> dict[int, bool]:
    """For each of these columns that has a value: whether it has numbers."""
    if not positions:
        return {}
    found = store.select("intake/shape/filled_columns", raw=raw.rows, positions=positions, missing=missing.IN_VALUES)
    return {column.position: column.has_numbers for column in found.rows(_FilledColumn)}


def _areas_across(
    context: ReadContext, raw: RawTable, columns: Columns, spare: list[int], kind: Kind
) -> dict[str, int]:
    """The columns of a wide table, which has the counts of one area in each; none for any other table."""
    if not columns.dating or any(map(columns.has, ("observed", "area", "expected"))):
        return {}
    candidates = [position for position in spare if not _names_a_date(raw.headers[position], kind)]
    has_numbers = _filled(context.store, raw, candidates)
    across = [position for position in candidates if has_numbers.get(position, True)]  # an area may have no count
    headers = [raw.headers[position] for position in across]
    if len(across) < 2 or not any(has_numbers.values()):
        return {}
    if any(_MEASURES.search(column_name(header)) for header in headers):
        return {}

    if len(set(headers)) < len(headers) or "" in headers:
        summary = Message(
            "areas_need_names", "in a table with a column for each area, each column needs a name of its own."
        )
        raise explained(context.source, summary, columns_seen(raw.headers))
    return dict(zip(headers, across, strict=True))


def _names_a_date(header: str, kind: Kind) -> bool:
    if len(header) == 2:  # as likely a state or a country
        return False
    return any(field in (*kind.parts, kind.dated_by) for field in fields_named(header, kind))


def _origins(columns: Columns, kind: Kind, areas: dict[str, int]) -> dict[str, Message]:
    """Each field that the source gives, in its kind's order, and where it comes from."""
    origins = {}
    for field, position in columns.fields.items():
        origins[field] = Message("origin_column", "column {header}", header=quoted(columns.headers[position]))
    for field, value in columns.constants.items():
        origins[field] = Message("origin_set", "set to {value}", value=quoted(value))
    origins |= columns.origins
    if areas:
        origins["area"] = Message("origin_headers", "the headers {names}", names=quoted_list(list(areas), 5))
        origins["observed"] = Message("origin_under_headers", "the cells under them")
    if kind.dated_by and columns.dating and kind.dated_by not in origins:
        parts = [
            Message("origin_of_part", "{part} from {origin}", part=part, origin=origins[part])
            for part in columns.dating
        ]
        origins[kind.dated_by] = Message("origin_parts", "{parts:and}", parts=parts)
    return {field: origins[field] for field in kind.fields if field in origins}


def _refuse_tallies(context: ReadContext, columns: Columns, spare: list[int]) -> None:
    """Counts that were taken for a line list would be one case each."""
    if columns.has("case_id") or columns.has("person_id") or "case_id" in context.reading.map:
        return
    for position in spare:
        header = columns.headers[position]
        if "observed" in fields_named(header, kind_named("counts")):
            summary = Message(
                "counts_offered_as_cases",
                "the column {header} looks like counts, but each row of cases is one case. Load the file "
                "as counts; or, if each row is one case, pass --map case_id=COLUMN (or --map case_id= for none).",
                header=quoted(header),
            )
            raise RefusedError(context.source, summary)

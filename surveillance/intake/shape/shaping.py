"""From a raw table to entries: cells under their fields' names, with a wide table made long."""

from dataclasses import dataclass

from surveillance.core.messages import Message
from surveillance.intake.columns.headers import Columns, other_columns, require_fields
from surveillance.intake.convert import missing
from surveillance.intake.counts.across import Across
from surveillance.intake.counts.choices import ways_to_load
from surveillance.intake.counts.layout import STRATA, Layout, lay_out
from surveillance.intake.counts.tallies import refuse_tallies
from surveillance.intake.doubts import Doubt
from surveillance.intake.formats import RawTable, ReadContext
from surveillance.intake.kinds import TYPES, Kind, Type
from surveillance.intake.refusal import quoted, quoted_list
from surveillance.store import Relation, Store


@dataclass(frozen=True)
class Shaped:
    kind: Kind
    cells: Relation  # one row for each entry: see cells.sql
    columns: Columns
    fields: list[str]  # those that the source gives; `period` is read as a part of period_start
    other_positions: dict[str, int]  # the file's other columns, which are kept as text
    rows: int
    entries: int  # more than the rows, in a wide table
    origins: dict[str, Message]  # where each field came from
    notes: list[Message]
    doubts: list[Doubt]
    layout: Layout | None  # of a table of counts

    @property
    def others(self) -> list[str]:
        return list(self.other_positions)

    @property
    def strata(self) -> list[str]:
        """The columns over which counts add up."""
        if not self.layout:
            return []
        named = {column.position for column in self.layout.strata}
        others = [name for name, position in self.other_positions.items() if position in named]
        return [field for field in STRATA if field in self.fields] + others

    @property
    def record_columns(self) -> list[str]:
        periods = ["period", "period_end"] if "period_start" in self.fields else []
        bounds = ["at_least", "at_most"] if "observed" in self.fields else []
        return self.fields + periods + bounds + self.others

    def fields_of(self, *types: Type) -> list[str]:
        return [field for field in self.fields if TYPES[field] in types]

    def parts_of(self, date_field: str) -> tuple[str, ...]:
        """The columns of `cells` that give this date."""
        if date_field != self.kind.dated_by:
            return (date_field,)
        if self.columns.has("period"):
            return (*self.columns.dating, "period")
        return self.columns.dating


def shape(context: ReadContext, raw: RawTable, kind: Kind, columns: Columns) -> Shaped:
    store, source = context.store, context.source
    notes = []

    layout = lay_out(context, raw, columns, kind) if kind.name == "counts" else None
    across = layout.across if layout else None
    if layout:
        spare, doubts = layout.kept_positions, layout.doubts
    else:
        spare, doubts = _spare(store, raw, columns), []

    origins = _origins(columns, kind, across)
    remedies = ways_to_load(layout, kind, list(origins), context.reading) if layout else []
    require_fields(source, list(origins), columns, kind, remedies)
    if kind.name == "cases":
        refuse_tallies(context, raw, columns)

    others = other_columns(source, columns, spare, kind)
    if others:
        notes.append(Message("columns_kept_as_text", "Kept as text: {names:commas}.", names=list(others)))
    if 0 not in spare and 0 in columns.unclaimed() and not raw.headers[0] and _filled(store, raw, [0]):
        notes.append(Message("first_column_passed_over", "Passed over the first column, which has no name."))
    if across and across.totals:
        names = quoted_list([column.header for column in across.totals])
        notes.append(Message("total_columns_passed_over", "Passed over as totals: {names}.", names=names))

    cells = store.select(
        "intake/shape/cells",
        raw=raw.rows,
        first_row=raw.first_row,
        across=across,
        flags=layout.flags if layout else {},
        positions=columns.fields | others,
        constants=columns.constants,
        counts_cells=raw.counts_cells,
        width=len(raw.headers),
        named_width=raw.named_width,
    )
    rows = entries = raw.rows.count()
    if across:
        cells = context.workspace.keep(cells, "cells")
        entries = rows * len(across.columns)
    fields = [field for field in origins if field != "period"]
    return Shaped(kind, cells, columns, fields, others, rows, entries, origins, notes, doubts, layout)


def _spare(store: Store, raw: RawTable, columns: Columns) -> list[int]:
    """The columns to keep as text. A first one with no name holds the row numbers that R and pandas write."""
    unclaimed = columns.unclaimed()
    filled = _filled(store, raw, [position for position in unclaimed if position and not raw.headers[position]])
    return [position for position in unclaimed if raw.headers[position] or position in filled]


def _filled(store: Store, raw: RawTable, positions: list[int]) -> list[int]:
    """Those of these columns that have a value."""
    if not positions:
        return []
    found = store.select("intake/shape/filled_columns", raw=raw.rows, positions=positions, missing=missing.IN_VALUES)
    return found.values()


def _origins(columns: Columns, kind: Kind, across: Across | None) -> dict[str, Message]:
    """Each field that the source gives, in its kind's order, and where it comes from."""
    origins = {}
    for field, position in columns.fields.items():
        origins[field] = Message("origin_column", "column {header}", header=quoted(columns.headers[position]))
    for field, value in columns.constants.items():
        origins[field] = Message("origin_set", "set to {value}", value=quoted(value))
    origins |= columns.origins
    if across:
        origins[across.field] = Message("origin_headers", "the headers {names}", names=quoted_list(across.headers, 5))
        origins["observed"] = Message("origin_under_headers", "the cells under them")
    if kind.dated_by and columns.dating and kind.dated_by not in origins:
        parts = [
            Message("origin_of_part", "{part} from {origin}", part=part, origin=origins[part])
            for part in columns.dating
        ]
        origins[kind.dated_by] = Message("origin_parts", "{parts:and}", parts=parts)
    return {field: origins[field] for field in kind.fields if field in origins}

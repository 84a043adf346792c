"""--where and --unless: rows are dropped before they are checked.

A test of what a column says is made on the raw table. A test of a field that must first be read, such as a date, or
that no column gives, such as an area of a wide table, is made on the entries.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from surveillance.core.errors import SettingError, nearest
from surveillance.core.messages import Counted, Message, sentences
from surveillance.intake import limits
from surveillance.intake.columns.columns import Columns, positions_named
from surveillance.intake.columns.headers import columns_seen
from surveillance.intake.convert import missing
from surveillance.intake.convert.date_columns import DateColumn, find_spellings
from surveillance.intake.convert.date_order import orders_proven, settle_order
from surveillance.intake.convert.dates import DateReader
from surveillance.intake.doubts import Doubt
from surveillance.intake.formats import RawTable, ReadContext
from surveillance.intake.kinds import TYPES, Kind
from surveillance.intake.refusal import RefusedError, explained, quoted, quoted_list
from surveillance.intake.shape.shaping import Shaped
from surveillance.settings.criteria import ORDERINGS, Criterion, as_date, as_number, criteria_of
from surveillance.store import Relation
from surveillance.store.criteria import Cell, keeps, meets
from surveillance.store.statements import Sql, identifier, statement

_SQL_TYPES = {"date": "DATE", "number": "DOUBLE", "whole": "DOUBLE"}
_MOST_VALUES_SHOWN = 12


@dataclass(frozen=True)
class _Test:
    criterion: Criterion
    drops: bool  # it is of --unless


@dataclass(frozen=True)
class _Unreadable:
    rows: int
    first_row: int | None
    value: str | None


@dataclass
class Choice:
    """The tests of one source, and what came of them."""

    context: ReadContext
    notes: list[Message] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    _dropped: int = 0
    _of_fields: list[tuple[_Test, str]] = field(default_factory=list)  # each with its field

    def drop_rows(self, raw: RawTable, columns: Columns, kind: Kind) -> None:
        """By the tests of the file's own columns. The others wait for `chosen_entries`."""
        reading, store = self.context.reading, self.context.store
        tests = [_Test(criterion, drops=False) for criterion in criteria_of(reading.where)]
        tests += [_Test(criterion, drops=True) for criterion in criteria_of(reading.unless)]
        if tests and reading.day_first is None:
            self._keep_proofs_of_order(raw, columns)
        met: dict[_Test, Sql] = {}
        hints = []
        for test in tests:
            subject = self._subject(test.criterion, columns, kind)
            if isinstance(subject, str):
                self._of_fields.append((test, subject))
                continue
            met[test] = meets(test.criterion, self._cell(raw, columns, subject, test.criterion))
            if not test.drops:
                hints.append(_values_seen(columns, subject))
        if not met:
            return

        before = raw.rows.count()
        store.run(
            "intake/choose/delete_rows",
            raw=raw.rows,
            kept=_keeps(met),
            counts_cells=raw.counts_cells,
            width=len(raw.headers),
            named_width=raw.named_width,
        )
        self._record(before, raw.rows.count(), hints)

    def chosen_entries(self, shaped: Shaped, read: Callable[[Shaped], Relation]) -> Shaped:
        """`read` gives the entries' values, as values.sql does."""
        if not self._of_fields or not shaped.entries:
            return shaped
        met = {}
        for test, name in self._of_fields:
            if name not in shaped.record_columns:
                raise self._no_column(test.criterion, shaped.columns)
            met[test] = self._field_meets(test.criterion, name)
        tested = {name for _, name in self._of_fields}
        chosen = self.context.store.select(
            "intake/choose/entries",
            cells=shaped.cells,
            values=read(shaped),
            kept=_keeps(met),
            read_fields=[name for name in shaped.fields_of("date", "number", "whole") if name in tested],
        )
        cells = self.context.workspace.keep(chosen, "cells")
        entries = cells.count()
        self._record(shaped.entries, entries, [])
        rows = self.context.store.select("intake/choose/rows_left", cells=cells).value()
        return replace(shaped, cells=cells, entries=entries, rows=rows)

    def _keep_proofs_of_order(self, raw: RawTable, columns: Columns) -> None:
        """Only a row that is dropped may show that the day comes first."""
        for name, position in columns.fields.items():
            if (TYPES.get(name) == "date" or name == "period_end") and columns.header_of(name):
                columns.orders_proven |= orders_proven(self._spellings(raw, position, name))

    def _spellings(self, raw: RawTable, position: int, name: str) -> DateColumn:
        store = self.context.store
        cells = store.select("intake/choose/column", raw=raw.rows, first_row=raw.first_row, position=position)
        return find_spellings(self.context, cells, name, ("cell",))

    def _subject(self, criterion: Criterion, columns: Columns, kind: Kind) -> int | str:
        """The position of the column to test, or the name of the field."""
        headers, name = columns.own_headers, criterion.column
        positions = positions_named(criterion.typed_column, headers)
        is_field = columns.has(name) or (name in kind.fields and not positions)
        # Beside a field "area", a header "AREA" is still itself.
        is_header = criterion.typed_column in headers and criterion.typed_column != name
        if is_field and not is_header:
            if not columns.header_of(name):
                return name
            positions = [columns.fields[name]]
        if len(positions) != 1:
            raise self._no_column(criterion, columns, found=len(positions))

        for read_as, position in columns.fields.items():
            if position == positions[0] and read_as in kind.fields and _is_of_type(criterion, read_as):
                return read_as
        # A column of weeks, such as 2024-W01, is tested by their first days.
        is_the_period = (
            columns.dating in (("week",), ("month",)) and columns.fields.get(columns.dating[0]) == positions[0]
        )
        if is_the_period and as_date(criterion.value):
            return "period_start"
        return positions[0]

    def _cell(self, raw: RawTable, columns: Columns, position: int, criterion: Criterion) -> Cell:
        column = Sql(f"c{position}")
        if criterion.sign not in ORDERINGS:
            return Cell(statement("intake/choose/tidied", cell=column))

        context = self.context
        if as_date(criterion.value):
            dates = self._spellings(raw, position, criterion.column)
            settle_order(context.source, [dates], context.reading.day_first, columns.orders_proven)
            dates.read(DateReader("iso", limits.years(criterion.column, stored=False), dates.day_first))
            dates.keep_meanings(context.workspace)
            cell = Cell(statement("intake/choose/as_day", column=f"c{position}", meanings=dates.meanings), "DATE")
        else:
            cell = Cell(statement("intake/choose/as_number", cell=column), "DOUBLE")
        self._doubt_unreadable(raw, column, cell, criterion)
        return cell

    def _doubt_unreadable(self, raw: RawTable, column: Sql, cell: Cell, criterion: Criterion) -> None:
        found = self.context.store.select(
            "intake/choose/unreadable",
            raw=raw.rows,
            first_row=raw.first_row,
            cell=column,
            value=cell.sql,
            missing=missing.IN_VALUES,
        ).one(_Unreadable)
        if found.rows:
            summary = Counted(
                "test_unreadable",
                "The test {test} cannot be made on {count:whole} row, which counts as not meeting it.",
                "The test {test} cannot be made on {count:whole} rows, which count as not meeting it.",
                found.rows,
                test=quoted(str(criterion)),
            )
            example = Message(
                "test_example", "Row {row} has {value}.", row=found.first_row, value=quoted(found.value or "")
            )
            self.doubts.append(Doubt(sentences(summary, example), summary))

    def _field_meets(self, criterion: Criterion, name: str) -> Sql:
        cell = Cell(identifier(name), _SQL_TYPES.get(TYPES.get(name, ""), "VARCHAR"))
        try:
            met = meets(criterion, cell)
        except SettingError as wrong:
            raise RefusedError(self.context.source, wrong.message) from None
        if criterion.sign != "=":
            return met
        # As the file spells it will also do: age=999, area=Total.
        as_spelt = meets(criterion, Cell(identifier(f"_text_{name}")))
        return Sql(f"({met} OR {as_spelt})")

    def _record(self, before: int, after: int, hints: list[Message]) -> None:
        if before > after:
            self._dropped += before - after
            note = Message("rows_left_out", "Left out by --where and --unless: {rows:whole}.", rows=self._dropped)
            self.notes = [note]
        if before and not after:
            summary = Message("no_row_chosen", "--where and --unless leave none of its {rows:whole} rows.", rows=before)
            self.doubts.append(Doubt(sentences(summary, *hints), summary))

    def _no_column(self, criterion: Criterion, columns: Columns, found: int = 0) -> RefusedError:
        name, headers = quoted(criterion.typed_column), columns.own_headers
        if found:
            summary = Message("tested_column_twice", "there is more than one column {column} to test.", column=name)
        else:
            summary = Message("tested_column_absent", "there is no column {column} to test.", column=name)
        hint = nearest(criterion.typed_column, [*headers, *columns.fields])
        detail = Message("tested_column_hint", "{columns}{hint}", columns=columns_seen(headers), hint=hint)
        return explained(self.context.source, summary, detail)


def _is_of_type(criterion: Criterion, name: str) -> bool:
    """Whether it asks about the field's value, and not about a word in its place, as in cases=Suppressed."""
    sql_type = _SQL_TYPES.get(TYPES.get(name, ""))
    if sql_type is None or not criterion.sign:
        return False
    read = as_date if sql_type == "DATE" else as_number
    return criterion.sign in ORDERINGS or all(read(value) is not None for value in criterion.values)


def _keeps(met: dict[_Test, Sql]) -> Sql:
    where = [sql for test, sql in met.items() if not test.drops]
    unless = [sql for test, sql in met.items() if test.drops]
    return keeps(where, unless)


def _values_seen(columns: Columns, position: int) -> Message:
    return Message(
        "values_seen",
        "The first values of {column} are {values}.",
        column=quoted(columns.name_of(position)),
        values=quoted_list(columns.sample.values(position)[:_MOST_VALUES_SHOWN] or [""]),
    )

"""Which entries are bad: those that break a rule, and those that share a key and differ."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa

from surveillance.intake import limits
from surveillance.intake.convert.converting import Converted, Destination
from surveillance.intake.formats import ReadContext
from surveillance.intake.shape.shaping import Shaped
from surveillance.intake.workspace import Workspace
from surveillance.store import Relation, Table

NOT_BEFORE = {"end_date": "start_date", "follow_up_end": "follow_up_start", "follow_up_start": "birth_date"}


@dataclass(frozen=True)
class Tally:
    bad_entries: int
    bad_rows: int  # fewer, in a wide table
    repeats: int


@dataclass(frozen=True)
class Checked:
    records: Relation  # of every entry, good or bad: `_entry` and the record's columns
    faults: Table
    shared_keys: Table | None  # None if no two entries have one key
    tally: Tally
    key: list[str]  # the columns by which they were compared
    years: range  # that the field `year` was held to


def check(context: ReadContext, shaped: Shaped, converted: Converted, destination: Destination) -> Checked:
    values = converted.values
    workspace, store, years = context.workspace, context.store, destination.years("year")
    # A file may lack the column of conditions or of periods, but then no row may. A blank count is unknown.
    required = {*shaped.kind.required, "condition", "period_start"} - {"observed"}
    judged = store.select(
        "intake/check/rules",
        values=values,
        fields=shaped.fields,
        others=shaped.others,
        dates_and_numbers=shaped.fields_of("date", "number", "whole"),
        required=required,
        not_before=NOT_BEFORE,
        longest=limits.FIELD_BYTES,
        years=years,
    )
    broken_rules = store.select("intake/check/faults", judged=judged, columns=shaped.fields + shaped.others)
    faults = workspace.keep(broken_rules, "faults")

    if shaped.kind.name == "persons":
        faults.append(_person_faults(workspace, shaped, values, faults))

    key = [] if context.reading.add_up else _key_of(shaped)
    records = _kept(workspace, shaped, converted) if shaped.kind.name == "counts" else values
    shared_keys = _shared_keys(workspace, records, values, faults, key, shaped.record_columns)
    if shared_keys:
        faults.append(store.select("intake/check/conflicts", shared_keys=shared_keys, key=key))

    tally = store.select("intake/check/tally", faults=faults, shared_keys=shared_keys).one(Tally)
    return Checked(records, faults, shared_keys, tally, key, years)


def _kept(workspace: Workspace, shaped: Shaped, converted: Converted) -> Relation:
    """Counts are read many times, so they are worked out once. A column that has one value throughout is not stored."""
    varying = [name for name in shaped.record_columns if name not in converted.constants]
    select = partial(workspace.store.select, "intake/check/some_columns", columns=varying)
    stored = workspace.keep(select(entries=converted.values, constants={}), "counts")
    return select(entries=stored, constants=converted.constants)


def _person_faults(workspace: Workspace, shaped: Shaped, values: Relation, faults: Table) -> Relation:
    return workspace.store.select(
        "intake/check/person_faults",
        values=values,
        faults=faults,
        columns=shaped.record_columns,
        period_fields=[name for name in ("person_id", "follow_up_start", "follow_up_end") if name in shaped.fields],
        lifelong=[name for name in ("birth_date", "death_date", "sex") if name in shaped.fields],
    )


def _key_of(shaped: Shaped) -> list[str]:
    """The part of its kind's key that the source gives; none if that cannot tell records apart."""
    if shaped.kind.joins_rows:
        return []
    key = [name for name in shaped.kind.key if name in shaped.record_columns]
    if shaped.kind.name == "cases" and "case_id" not in key:
        return []
    if shaped.kind.name == "counts" and "area" not in key and "period_start" not in key:
        return []
    return key + shaped.strata


def _shared_keys(
    workspace: Workspace, records: Relation, values: Relation, faults: Table, key: list[str], columns: list[str]
) -> Table | None:
    if not key:
        return None
    store = workspace.store
    # Sorted hashes show the few entries that may share a key, in a fraction of a GROUP BY's time and memory.
    # They go into a table first, since only that is filled on every core.
    with store.select("intake/check/key_hashes", values=records, key=key).as_table("hashes") as table:
        hashes = np.sort(table.arrow()["hashed"].to_numpy())
    repeated = hashes[1:][hashes[1:] == hashes[:-1]]
    if not len(repeated):
        return None
    with store.from_python(pa.table({"hashed": repeated})) as suspect:
        shared = store.select(
            "intake/check/shared_keys", values=values, hashes=suspect, faults=faults, key=key, columns=columns
        )
        return workspace.keep(shared, "shared_keys")

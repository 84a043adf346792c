"""One source into checked records, in temporary tables. `load` and `read_records` both come this way."""

import logging
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pyarrow as pa

from surveillance.core.errors import InputError
from surveillance.intake import limits, missing
from surveillance.intake.count_periods import assign_periods
from surveillance.intake.date_columns import DateColumn, settle_order
from surveillance.intake.dates import Calendar
from surveillance.intake.formats import Source, name_of, read_raw
from surveillance.intake.formats.raw import Raw, Request, lent
from surveillance.intake.headers import Wanted
from surveillance.intake.kinds import TYPES, Kind
from surveillance.intake.numbers import decimal_marks
from surveillance.intake.refusal import quoted
from surveillance.intake.shape import Cells, shape
from surveillance.methods.periods import Week
from surveillance.settings.feed import Reading
from surveillance.store import DATABASE_ERRORS, Store

log = logging.getLogger(__name__)

LONG_LOAD_ROWS = 200_000
_LONG_LOAD_BYTES = 10 * limits.MIB

# How a total is spelt, and how it is stored. Taken for one more area or stratum, it would double their sum.
_TOTALS = {
    ("counts", "area"): (missing.TOTALS, "all"),
    ("populations", "area"): (missing.TOTALS, "all"),
    ("populations", "sex"): (missing.ALL_STRATA, None),
    ("populations", "age_group"): (missing.ALL_STRATA, None),
}


@dataclass
class Batch:
    """Describes intake_typed, intake_faults and intake_repeats."""

    source: str
    kind: Kind
    raw: Raw
    cells: Cells
    fields: list[str]
    bad: int = 0
    repeats: int = 0
    remarks: dict[str, str] = field(default_factory=dict)

    @property
    def columns(self) -> list[str]:
        periods = ["period", "period_end"] if "period_start" in self.fields else []
        return self.fields + periods + self.cells.others

    @property
    def notes(self) -> list[str]:
        return self.raw.notes + self.cells.notes

    @property
    def readings(self) -> dict[str, str]:
        """For each field, where it came from and how it was read."""
        readings = dict(self.cells.readings)
        if (name := self.kind.dated_by) in self.fields and name not in readings:
            readings[name] = " and ".join(f"{part} from {readings.pop(part)}" for part in self.cells.columns.dating)
        remarks = {name: f": {remark}" for name, remark in self.remarks.items() if remark}
        return {name: readings[name] + remarks.get(name, "") for name in self.kind.fields if name in readings}


@contextmanager
def workspace(store: Store, within: Path | None = None) -> Iterator[Path]:
    """The macros and a private folder to stage in. No record is left in either after."""
    store.run("intake/macros")
    try:
        with tempfile.TemporaryDirectory(prefix="intake-", dir=within) as folder:
            yield Path(folder)
    finally:
        with suppress(*DATABASE_ERRORS):  # a database that has failed must not hide why
            store.run("intake/drop_relations", relations=store.rows("intake/temporary_relations"))


def stage(
    store: Store, source: Source, wanted: Wanted, folder: Path, week: Week | None, feed: str | None, name: str = ""
) -> Batch:
    """Read, convert and check. There is a feed when the records are meant for a site."""
    name, reading = name or name_of(source), wanted.reading
    with suppress(OSError, TypeError):
        if (size := Path(source).stat().st_size) > _LONG_LOAD_BYTES:  # type: ignore[arg-type]
            log.info("%s: reading %s MiB.", name, f"{size // limits.MIB:,}")
    raw = read_raw(source, Request(store, name, wanted, folder))
    kind = wanted.kind_of(raw.headers)
    if reading.absent_is_zero and kind.name != "counts":
        raise InputError(f"--absent-is-zero is for counts, not {kind.name}.")
    cells = shape(store, name, raw, kind, reading)
    if cells.entries > LONG_LOAD_ROWS:
        log.info("%s: checking %s rows.", name, f"{cells.entries:,}")

    fields = [each for each in kind.fields if cells.has(each) or (each == kind.dated_by and cells.columns.dating)]
    batch = Batch(name, kind, raw, cells, [each for each in fields if each != "period"])
    _convert(store, batch, reading, week, feed)
    _check(store, batch, stored=feed is not None)
    return batch


def _convert(store: Store, batch: Batch, reading: Reading, week: Week | None, feed: str | None) -> None:
    if "condition" in batch.fields:
        respelt = store.rows("intake/spell_conditions", missing=missing.IN_LABELS)
        remarks = [f"{quoted(spelt)} as {quoted(condition)}" for spelt, condition in respelt]
        batch.remarks["condition"] = ", ".join(remarks[:5] + ["..."] * (len(remarks) > 5))
    dates = _read_dates(store, batch, reading, week, feed)
    numbers = [name for name in batch.fields if TYPES[name] in ("number", "whole")]
    marks, remarks_on_numbers = decimal_marks(store, batch.source, numbers, batch.raw.separator, reading.decimal)
    batch.remarks |= remarks_on_numbers | {column.name: column.remark for column in dates}

    texts = {
        name: {
            "missing": missing.IN_LABELS if TYPES.get(name) == "label" else missing.IN_CODES,
            "totals": _TOTALS.get((batch.kind.name, name)),
            "point_zero": name in ("case_id", "person_id", "area", "neighbour")
            and store.value("intake/all_end_in_point_zero", field=name),
        }
        for name in [each for each in batch.fields if TYPES[each] in ("code", "label")] + batch.cells.others
    }
    store.run(
        "intake/typed",
        has_condition="condition" in batch.fields,
        texts=texts,
        dates={column.name: column.spelling_sql for column in dates},
        numbers=marks,
    )


def _read_dates(store: Store, batch: Batch, reading: Reading, week: Week | None, feed: str | None) -> list[DateColumn]:
    dating = batch.cells.columns.dating + (("period",) if batch.cells.has("period") else ())
    dates = [
        DateColumn(name, dating if name == batch.kind.dated_by else (name,))
        for name in batch.fields
        if TYPES[name] == "date"
    ]
    for column in dates:
        column.survey(store, batch.source)
    settle_order(batch.source, dates, reading.day_first)
    for column in dates:
        column.read(Calendar(week or "iso", limits.years(column.name, stored=feed is not None)))
        if column.name == "period_start":
            assign_periods(store, batch.source, column, week, feed=feed, has_condition="condition" in batch.fields)
        column.keep(store)
    return dates


def _check(store: Store, batch: Batch, *, stored: bool) -> None:
    kind, fields = batch.kind, batch.fields
    store.run(
        "intake/faults",
        columns=fields + batch.cells.others,
        fields=fields,
        parsed=[name for name in fields if TYPES[name] in ("date", "number", "whole")],
        required=(*kind.required, "condition", "period_start"),  # a file may lack these, but not a row
        longest=limits.FIELD_BYTES,
        years=limits.years("year", stored=stored),
    )
    key = [name for name in kind.key if name in batch.columns]
    is_keyed = {"cases": "case_id" in key, "counts": bool({"area", "period_start"} & set(key))}.get(
        kind.name, bool(key)
    )
    if is_keyed:
        _find_repeats(store, key, batch.columns)
    tally = store.rows("intake/tally")[0]
    batch.bad, batch.repeats = tally.bad, tally.repeats
    if batch.repeats:
        batch.cells.notes.append(f"Rows that repeat another exactly, and count once: {batch.repeats:,}.")


def _find_repeats(store: Store, key: list[str], columns: list[str]) -> None:
    # Sorted hashes show the few entries that may share a key, in a fraction of a GROUP BY's time and memory.
    hashes = np.sort(store.arrow("intake/key_hashes", key=key)["hashed"].to_numpy())
    if len(shared := hashes[1:][hashes[1:] == hashes[:-1]]):
        with lent(store, pa.table({"hashed": shared})):
            store.run("intake/repeats", key=key, columns=columns)


def accept(store: Store, batch: Batch, relation: str, implied: dict[str, str], *, lasting: bool = False) -> None:
    """Name the good entries, with implied columns given as SQL. A lasting relation outlives the next staging."""
    store.run(
        "intake/accepted",
        relation=relation,
        columns=batch.columns,
        implied=implied,
        lasting=lasting,
        has_exclusions=batch.bad + batch.repeats > 0,
    )

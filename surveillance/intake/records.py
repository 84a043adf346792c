"""A file's records as a DataFrame, for work with no site."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import pyarrow as pa

from surveillance.core.messages import Message
from surveillance.intake.faults import refusal_of_bad_rows
from surveillance.intake.formats import Source
from surveillance.intake.headers import Wanted
from surveillance.intake.kinds import Kind, kind_named
from surveillance.intake.refusal import RefusedError
from surveillance.intake.staging import accept, stage, workspace
from surveillance.methods.periods import Week, period_end, period_starts, week_starting
from surveillance.settings.feed import Reading
from surveillance.store import Store
from surveillance.store.connection import connect
from surveillance.store.statements import statement

if TYPE_CHECKING:
    import pandas as pd

_RELATION = "intake_records"


def read_records(
    source: Source,
    kind: str | Sequence[str],
    reading: Reading | None = None,
    *,
    optional: Sequence[str] = ("condition",),
    week: Week | None = None,
    name: Message | str | None = None,
) -> "pd.DataFrame":
    """The fields that the source gives, checked and typed, and then its other columns as text.

    Given several kinds, the source is counts if it has a column of them, and otherwise the first kind. The fields in
    `optional` need not be there. With no `week`, weeks may start on Monday or on Sunday. Errors call the source
    by `name`, if it is given.
    """
    names = [kind] if isinstance(kind, str) else kind
    wanted = Wanted(tuple(_kind(each, tuple(optional)) for each in names), reading or Reading())
    with connect(None) as store, workspace(store) as folder:
        store.execute(statement("macros/condition_key"))
        batch = stage(store, source, wanted, folder, week, feed=None, name=str(name or ""))
        if batch.bad:
            raise refusal_of_bad_rows(store, batch)
        if not batch.cells.entries:
            raise RefusedError(batch.source, "there are no rows under the header.")
        accept(store, batch, _RELATION, {})

        is_series = "period_start" in batch.fields
        series = [name for name in ("condition", "area") if name in batch.fields]
        if fill := wanted.reading.absent_is_zero and is_series:
            store.register("intake_batch", _every_period(store))
        order = [*series, "period_start"] if is_series else []
        records = store.frame("intake/records", relation=_RELATION, absent_is_zero=fill, series=series, order=order)
    if wanted.reading.absent_is_zero:
        records["observed"] = records["observed"].fillna(0)
    return records


def _kind(name: str, optional: tuple[str, ...]) -> Kind:
    kind = kind_named(name).without_need_of(optional)
    # With no site to hold populations, a file of counts may bring its own.
    return replace(kind, optional=(*kind.optional, "population")) if name == "counts" else kind


def _every_period(store: Store) -> pa.Table:
    """From the file's first period to its last."""
    tables = []
    for period, first, last in store.rows("intake/spans", relation=_RELATION):
        week = week_starting(first)
        starts = period_starts(first, last, period, week)
        ends = period_end(starts, period, week)
        tables.append(pa.table({"period": [period] * len(starts), "period_start": starts, "period_end": ends}))
    return pa.concat_tables(tables)

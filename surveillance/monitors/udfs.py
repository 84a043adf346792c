"""Python functions on Arrow data, lent to SQL on one connection."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

import duckdb
import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType

from surveillance.methods.plan import Plan
from surveillance.monitors.lists import on_timeline
from surveillance.monitors.timeline import Timeline
from surveillance.monitors.verdicts import SERIES, VERDICTS, verdicts_of
from surveillance.store import Store

PREFIX = "surveillance_"

_SQL_TYPES = {pa.string(): "VARCHAR", pa.date32(): "DATE", pa.float64(): "DOUBLE", pa.bool_(): "BOOLEAN"}
_SQL_TYPES |= {pa.list_(kind): f"{name}[]" for kind, name in _SQL_TYPES.items()}


def timeline_udf(store: Store, timeline: Timeline) -> AbstractContextManager[None]:
    """surveillance_on_timeline(cells) gives a list with a value for every period."""

    def placed(cells: pa.ChunkedArray) -> pa.Array:
        return on_timeline(cells.combine_chunks(), timeline)

    return registered(store, "on_timeline", placed, ["STRUCT(period_start DATE, value DOUBLE)[]"], "DOUBLE[]")


def verdicts_udf(store: Store, plan: Plan, timeline: Timeline, *, with_baseline: bool) -> AbstractContextManager[None]:
    """surveillance_verdicts(a list of series) gives a list of their verdicts, by the plan's baseline and detectors."""

    def verdicts(chunk: pa.ChunkedArray) -> pa.ChunkedArray:
        batches = (pa.RecordBatch.from_struct_array(series.values) for series in chunk)
        judged = (verdicts_of(batch, plan, timeline, with_baseline=with_baseline) for batch in batches)
        return pa.chunked_array(pa.ListArray.from_arrays([0, len(rows)], rows.to_struct_array()) for rows in judged)

    return registered(store, "verdicts", verdicts, [_list_of(SERIES)], _list_of(VERDICTS))


def _list_of(rows: pa.Schema) -> str:
    columns = ", ".join(f"{field.name} {_SQL_TYPES[field.type]}" for field in rows)
    return f"STRUCT({columns})[]"


@contextmanager
def registered(
    store: Store, name: str, function: Callable[..., pa.Array], takes: list[str], gives: str
) -> Iterator[None]:
    """Let SQL call a function on Arrow arrays, of these SQL types, for as long as the block lasts."""
    store.duckdb.create_function(
        PREFIX + name,
        function,
        [duckdb.sqltype(each) for each in takes],
        duckdb.sqltype(gives),
        type=PythonUDFType.ARROW,
        null_handling=FunctionNullHandling.SPECIAL,
        side_effects=True,  # or DuckDB may work a result out again wherever it is used
    )
    try:
        yield
    finally:
        store.duckdb.remove_function(PREFIX + name)

"""The functions of batches.py, lent to SQL on one connection.

surveillance_on_timeline(cells)  ->  a list with a value for every period
surveillance_verdicts(observed, supplied, population, confirmed, areas_unknown, midpoints)  ->  a list of verdicts
"""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import wraps

import duckdb
import numpy as np
import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType

from surveillance.methods.plan import Plan
from surveillance.monitors.batches import SERIES_LISTS, VERDICTS, on_timeline, rows_in_batch, verdicts_of
from surveillance.monitors.timeline import Timeline
from surveillance.store import Store

PREFIX = "surveillance_"
MOST_THREADS = 8
FEWEST_ROWS = 100  # that are worth a thread

_SQL_TYPES = {pa.string(): "VARCHAR", pa.date32(): "DATE", pa.float64(): "DOUBLE", pa.bool_(): "BOOLEAN"}
_LIST = "DOUBLE[]"
_CELLS = "STRUCT(period_start DATE, value DOUBLE)[]"
_VERDICT = ", ".join(f"{field.name} {_SQL_TYPES[field.type]}" for field in VERDICTS)


@contextmanager
def udfs(store: Store, plan: Plan, timeline: Timeline, *, with_baseline: bool = True) -> Iterator[None]:
    """Let SQL call the plan's baseline and detectors, for as long as the block lasts."""

    def placed(cells: pa.Array) -> pa.Array:
        return on_timeline(cells, timeline)

    def verdicts(
        observed: pa.Array,
        supplied: pa.Array,
        population: pa.Array,
        confirmed: pa.Array,
        areas_unknown: pa.Array,
        midpoints: pa.Array,
    ) -> pa.Array:
        lists = [observed, supplied, population, confirmed, areas_unknown, midpoints]
        batch = pa.record_batch(lists, names=SERIES_LISTS)
        found = verdicts_of(batch, plan, timeline, with_baseline=with_baseline)
        return _in_equal_lists(found.to_struct_array(), len(batch))

    rows = rows_in_batch(timeline)
    with (
        _registered(store, "on_timeline", placed, [_CELLS], _LIST, rows),
        _registered(store, "verdicts", verdicts, [_LIST] * len(SERIES_LISTS), f"STRUCT({_VERDICT})[]", rows),
    ):
        yield


@contextmanager
def _registered(
    store: Store, name: str, function: Callable[..., pa.Array], takes: Sequence[str], gives: str, rows: int
) -> Iterator[None]:
    """The function is given at most so many `rows` at a time."""
    # DuckDB gives a table of this size one thread, so each chunk's batches are spread over the cores here.
    threads = min(os.cpu_count() or 1, MOST_THREADS)
    cores = ThreadPoolExecutor(threads)

    @wraps(function)  # DuckDB counts the parameters
    def in_batches(*chunk: pa.ChunkedArray) -> pa.Array:
        an_equal_share = max(math.ceil(len(chunk[0]) / threads), FEWEST_ROWS)
        columns = [_sliced(column.combine_chunks(), min(rows, an_equal_share)) for column in chunk]
        return pa.concat_arrays(list(cores.map(function, *columns)))

    store.duckdb.create_function(
        PREFIX + name,
        in_batches,
        [duckdb.sqltype(each) for each in takes],
        duckdb.sqltype(gives),
        type=PythonUDFType.ARROW,
        null_handling=FunctionNullHandling.SPECIAL,
        side_effects=True,  # or DuckDB may work a result out again wherever it is used
    )
    try:
        with cores:
            yield
    finally:
        store.duckdb.remove_function(PREFIX + name)


def _sliced(column: pa.Array, rows: int) -> list[pa.Array]:
    return [column.slice(start, rows) for start in range(0, len(column), rows)]


def _in_equal_lists(values: pa.Array, lists: int) -> pa.Array:
    offsets = np.arange(lists + 1, dtype=np.int32) * (len(values) // lists)
    return pa.ListArray.from_arrays(offsets, values)

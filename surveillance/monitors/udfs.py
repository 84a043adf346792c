"""Baselines and detectors as Arrow UDFs. A row is one series, and a list holds its periods.

on_timeline(cells)                                          ->  DOUBLE[], a value for every period
baseline(observed, supplied, population, confirmed)         ->  STRUCT of lists
<detector>(observed, population, confirmed, baseline)       ->  a list of verdicts, one for each assessed period
"""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from functools import partial, wraps

import duckdb
import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from duckdb.func import FunctionNullHandling, PythonUDFType

from surveillance.methods.arrays import Days, Floats
from surveillance.methods.periods import Period
from surveillance.methods.pipeline import expect, judge
from surveillance.methods.plan import Plan
from surveillance.methods.series import Expectation, Level, Series, run_up
from surveillance.store.connection import Store

BATCH_CELLS = 520_000
"""A batch has about this many series times periods, which bounds the memory that a method takes."""
MOST_THREADS = 8

_LIST = "DOUBLE[]"
_CELLS = "STRUCT(period_start DATE, value DOUBLE)[]"
_BASELINE_FIGURES = ("expected", "dispersion", "min_cases")
_BASELINE = f"STRUCT({', '.join(f'{name} {_LIST}' for name in _BASELINE_FIGURES)}, reason VARCHAR[])"
_FIGURES = ("expected", "statistic", "threshold", "p_value", "chance", "upper")
_VERDICTS = (
    "STRUCT(method VARCHAR, period_start DATE, observed DOUBLE, level VARCHAR, reason VARCHAR, "
    f"{', '.join(f'{name} DOUBLE' for name in _FIGURES)}, quiet_mean DOUBLE, quiet_dispersion DOUBLE)[]"
)
_LEVELS = pa.array([level.name.lower() for level in Level])


@dataclass(frozen=True)
class Timeline:
    """The periods that every list spans."""

    period: Period
    starts: Days
    first_assessed: int

    @property
    def batch_rows(self) -> int:
        return max(1, BATCH_CELLS // len(self.starts))

    @property
    def run_up_start(self) -> int:
        return max(0, self.first_assessed - run_up(self.period))

    def series(
        self, observed: pa.Array, supplied: pa.Array | None, population: pa.Array, confirmed: pa.Array
    ) -> Series:
        def optional(lists: pa.Array | None) -> Floats | None:
            return None if lists is None or lists.null_count == len(lists) else _matrix(lists, len(self.starts))

        outbreaks = optional(confirmed)
        return Series(
            _matrix(observed, len(self.starts)),
            self.period,
            self.starts,
            self.first_assessed,
            supplied=optional(supplied),
            population=optional(population),
            confirmed=None if outbreaks is None else outbreaks > 0,
        )


@contextmanager
def detection_functions(store: Store, plan: Plan, timeline: Timeline) -> Iterator[None]:
    """Let SQL on this connection call the plan's baseline and detectors."""
    functions: dict[str, tuple[Callable[..., pa.Array], list[str], str]] = {
        "on_timeline": (partial(_on_timeline, timeline), [_CELLS], _LIST),
        "baseline": (partial(_baseline, plan, timeline), [_LIST] * 4, _BASELINE),
    }
    for method in plan.detectors:
        functions[method] = (partial(_verdicts, method, plan, timeline), [_LIST] * 3 + [_BASELINE], _VERDICTS)

    with ThreadPoolExecutor(min(os.cpu_count() or 1, MOST_THREADS)) as cores, ExitStack() as registered:
        for name, (work, takes, gives) in functions.items():
            store.duckdb.create_function(
                name,
                _in_batches(work, timeline.batch_rows, cores),
                [duckdb.sqltype(each) for each in takes],
                duckdb.sqltype(gives),
                type=PythonUDFType.ARROW,
                null_handling=FunctionNullHandling.SPECIAL,
                side_effects=True,  # or DuckDB may work the baseline out again for each detector
            )
            registered.callback(store.duckdb.remove_function, name)
        yield


def _in_batches(work: Callable[..., pa.Array], rows: int, cores: Executor) -> Callable[..., pa.Array]:
    """DuckDB gives a table of this size one thread, so each chunk's batches are spread over the cores here."""

    def function(*columns: pa.ChunkedArray) -> pa.Array:
        whole = [column.combine_chunks() for column in columns]
        starts = range(0, len(whole[0]), rows)
        batches = [[column.slice(start, rows) for start in starts] for column in whole]
        return pa.concat_arrays(list(cores.map(work, *batches)))

    return wraps(work)(function)  # DuckDB counts the parameters


def _on_timeline(timeline: Timeline, cells: pa.Array) -> pa.Array:
    """Cells in any order, into their places. No cells at all stay NULL, which costs nothing to carry."""
    starts = timeline.starts
    given = cells.is_valid().to_numpy(zero_copy_only=False)
    days, values = (field.to_numpy(zero_copy_only=False) for field in cells.flatten().flatten())
    place = np.zeros((starts[-1] - starts[0]).astype(int) + 1, dtype=np.int64)
    place[(starts - starts[0]).astype(int)] = np.arange(len(starts))
    matrix = np.full((given.sum(), len(starts)), np.nan)
    rows = np.repeat(np.arange(len(matrix)), pc.list_value_length(cells).drop_null().to_numpy())
    matrix[rows, place[(days - starts[0]).astype(int)]] = values
    offsets = np.concatenate([[0], np.cumsum(given)]) * len(starts)
    return pa.ListArray.from_arrays(offsets.astype(np.int32), matrix.ravel(), mask=pa.array(~given))


def _baseline(
    plan: Plan, timeline: Timeline, observed: pa.Array, supplied: pa.Array, population: pa.Array, confirmed: pa.Array
) -> pa.Array:
    series = timeline.series(observed, supplied, population, confirmed)
    baseline = expect(series, plan)
    lists = {name: pa.array(getattr(baseline, name)[:, series.run_up_start :].ravel()) for name in _BASELINE_FIGURES}
    lists["reason"] = pa.array(baseline.reason[:, series.assessed].ravel(), pa.string())
    return pa.StructArray.from_arrays([_lists(each, len(series.observed)) for each in lists.values()], list(lists))


def _verdicts(
    method: str,
    plan: Plan,
    timeline: Timeline,
    observed: pa.Array,
    population: pa.Array,
    confirmed: pa.Array,
    packed: pa.Array,
) -> pa.Array:
    series = timeline.series(observed, None, population, confirmed)
    baseline, rows = Expectation.unknown(series), len(series.observed)
    if not packed.null_count:
        *figures, reasons = (lists.flatten().to_numpy(zero_copy_only=False) for lists in packed.flatten())
        for name, values in zip(_BASELINE_FIGURES, figures, strict=True):
            getattr(baseline, name)[:, series.run_up_start :] = values.reshape(rows, -1)
        baseline.reason[:, series.assessed] = reasons.reshape(rows, -1)
    verdicts, quiet = judge(method, series, baseline, plan), baseline[series.assessed]
    fields = {
        "method": pa.repeat(method, verdicts.level.size),
        "period_start": pa.array(np.tile(series.starts[series.assessed], rows)),
        "observed": _nullable(series.observed[:, series.assessed]),
        "level": _LEVELS.take(verdicts.level.ravel()),
        "reason": pa.array(verdicts.reason.ravel(), pa.string()),
        **{name: _nullable(getattr(verdicts, name)) for name in _FIGURES},
        "quiet_mean": _nullable(quiet.expected),
        "quiet_dispersion": _nullable(quiet.dispersion),
    }
    return _lists(pa.StructArray.from_arrays(list(fields.values()), list(fields)), rows)


def _matrix(lists: pa.Array, width: int) -> Floats:
    matrix = np.full((len(lists), width), np.nan)
    values = lists.flatten().to_numpy(zero_copy_only=False)
    matrix[lists.is_valid().to_numpy(zero_copy_only=False)] = values.reshape(-1, width)
    return matrix


def _nullable(matrix: Floats) -> pa.Array:
    """In SQL, NaN is greater than every number: unknown must be NULL."""
    values = matrix.ravel()
    return pa.array(values, mask=~np.isfinite(values))


def _lists(values: pa.Array, rows: int) -> pa.Array:
    return pa.ListArray.from_arrays(np.arange(rows + 1, dtype=np.int32) * (len(values) // rows), values)

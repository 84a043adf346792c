"""Cutting series into batches that are large enough to be quick, and small enough to hold."""

import math
from itertools import pairwise

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from surveillance.methods.arrays import Ints
from surveillance.methods.plan import Plan
from surveillance.monitors.timeline import Timeline

BATCH_CELLS = 520_000
"""A method is given about this many series times periods at once, which bounds the memory that it takes."""
FEWEST_ROWS = 100  # that are worth a thread


def rows_in_batch(timeline: Timeline) -> int:
    return max(1, BATCH_CELLS // len(timeline.starts))


def first_for_detectors(plan: Plan, timeline: Timeline) -> int:
    """Earlier periods are read by the baseline alone."""
    return max(min(timeline.run_up_start, timeline.first_assessed - plan.history_of_detectors(timeline.period)), 0)


def shared_out(series: pa.Table, plan: Plan, timeline: Timeline, threads: int) -> list[pa.RecordBatch]:
    """Batches to judge, as many for each thread. Detectors take many small steps, and are quicker on many at once."""
    first = first_for_detectors(plan, timeline) if plan.uses_peers else 0
    most_rows = max(1, BATCH_CELLS // (len(timeline.starts) - first))
    rounds = max(1, math.ceil(len(series) / threads / most_rows))
    an_equal_share = math.ceil(len(series) / threads / rounds)
    return in_batches(series, plan, max(an_equal_share, min(FEWEST_ROWS, most_rows)))


def in_batches(table: pa.Table, plan: Plan, most_rows: int) -> list[pa.RecordBatch]:
    """The series in the order of their names. Peers are never parted, so a batch of them may have more rows."""
    series = pa.record_batch([column.combine_chunks() for column in table.columns], table.column_names)
    order = pc.sort_indices(series, [("condition", "ascending"), ("area", "ascending")]).to_numpy()
    if plan.uses_peers:
        runs = whole_conditions(series["condition"].take(order), most_rows)
    else:
        runs = _even_runs(np.arange(len(series)) + 1, most_rows)
    return [series.take(order[rows]) for rows in runs]


def whole_conditions(conditions: pa.Array, most_rows: int) -> list[slice]:
    """Runs of about so many rows, of which each condition's lie together."""
    return _even_runs(np.asarray(pc.run_end_encode(conditions).run_ends), most_rows)


def _even_runs(may_end: Ints, most_rows: int) -> list[slice]:
    rows = int(may_end.max(initial=0))
    even_ends = np.linspace(0, rows, math.ceil(rows / most_rows) + 1)[1:]
    ends = np.unique(may_end[may_end.searchsorted(even_ends)])
    return [slice(*run) for run in pairwise([0, *ends.tolist()])]

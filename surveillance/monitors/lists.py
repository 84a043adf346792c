"""Arrow lists that have a value for every period of a timeline, and the matrices that the methods take."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from surveillance.methods.arrays import Floats
from surveillance.monitors.timeline import Timeline


def on_timeline(cells: pa.Array, timeline: Timeline) -> pa.Array:
    """Each list of (period_start, value), in any order, as a value for every period: NaN where it has none.

    A null list stays null, which costs nothing to carry.
    """
    starts = timeline.starts
    column_of_day = np.zeros((starts[-1] - starts[0]).astype(int) + 1, dtype=np.int64)
    column_of_day[(starts - starts[0]).astype(int)] = np.arange(len(starts))

    given = cells.is_valid().to_numpy(zero_copy_only=False)
    days, values = (field.to_numpy(zero_copy_only=False) for field in cells.flatten().flatten())
    lengths = pc.list_value_length(cells).drop_null().to_numpy()
    rows = np.repeat(np.arange(len(lengths)), lengths)
    matrix = np.full((len(lengths), len(starts)), np.nan)
    matrix[rows, column_of_day[(days - starts[0]).astype(int)]] = values

    offsets = np.concatenate([[0], np.cumsum(given)]) * len(starts)
    return pa.ListArray.from_arrays(offsets.astype(np.int32), matrix.ravel(), mask=pa.array(~given))


def counted(days: pa.Array, cases: pa.Array, first_starts: pa.Array, timeline: Timeline) -> Floats:
    """Each list of days on the timeline, as the cases in every period: NaN before the first that is covered.

    A day stands for one case, unless its series has a list of `cases`.
    """
    starts = timeline.starts
    offsets = days.flatten().cast(pa.int32()).to_numpy() - starts[0].astype(np.int32)
    column_of_day = np.searchsorted(starts, starts[0] + np.arange(offsets.max(initial=0) + 1), side="right") - 1
    rows = np.repeat(np.arange(len(days)), days.value_lengths().fill_null(0).to_numpy())
    weights = np.ones(len(rows))
    weights[cases.is_valid().to_numpy(zero_copy_only=False)[rows]] = cases.flatten().to_numpy()
    counts = np.bincount(rows * len(starts) + column_of_day[offsets], weights, minlength=len(days) * len(starts))

    is_covered = starts >= first_starts.to_numpy(zero_copy_only=False)[:, None]
    return np.where(is_covered, counts.reshape(is_covered.shape), np.nan)


def as_lists(matrix: Floats) -> pa.Array:
    rows, columns = matrix.shape
    return pa.ListArray.from_arrays(np.arange(rows + 1, dtype=np.int32) * columns, matrix.ravel())


def as_matrix(lists: pa.Array, timeline: Timeline, otherwise: float = np.nan) -> Floats | None:
    """None if every list is null. Lists that are shorter than the timeline are of its last periods."""
    given = lists.is_valid().to_numpy(zero_copy_only=False)
    if not given.any():
        return None
    values = lists.flatten().to_numpy(zero_copy_only=False).reshape(given.sum(), -1)
    matrix = np.full((len(lists), len(timeline.starts)), otherwise, dtype=np.float64)
    matrix[given, -values.shape[1] :] = values
    return matrix

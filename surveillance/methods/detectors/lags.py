"""Looking back from the assessed periods."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from surveillance.methods.arrays import Floats


def periods_before(values: Floats, first: int, count: int) -> Floats:
    """For each column from `first` on, the `count` values before it: oldest first, NaN if none."""
    kept = values[:, max(0, first - count) :]
    lacking = max(0, count - first)
    padded = np.pad(kept, ((0, 0), (lacking, 0)), constant_values=np.nan)
    with_own = sliding_window_view(padded, count + 1, axis=1)
    return np.ascontiguousarray(with_own[..., :-1])

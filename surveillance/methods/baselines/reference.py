"""The level and dispersion of reference periods, with a past outbreak left out.

Arrays here have the reference periods on their last axis; NaN is unknown.
"""

from dataclasses import dataclass

import numpy as np

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.tails import count_tail

OUTBREAK_TAIL = 0.001
FLOOR_CASES = 0.5
"""Reference periods without a case count as this many in all, so that no expected count is 0."""


@dataclass(frozen=True)
class Fit:
    level: Floats
    """Cases for each period, or for each unit of size."""
    dispersion: Floats
    kept: Bools


def gather(values: Floats, columns: Ints) -> Floats:
    """`values[:, columns]`, unknown before the first column."""
    padded = np.concatenate([np.full((len(values), 1), np.nan), values], axis=1)
    return np.take(padded, np.maximum(columns + 1, 0), axis=1)


def fit_without_outbreak(counts: Floats, suspect: Bools, sizes: Floats | None = None) -> Fit:
    """Fit without the suspect periods, restore those that the fit finds ordinary, and fit again.

    With `sizes`, a period's mean is in proportion to its size.
    """
    known = ~np.isnan(counts)
    if sizes is not None:
        known &= sizes > 0
    counts = np.where(known, counts, 0.0)

    # One period shows no dispersion, so it cannot be the judge of the others.
    rest = known & ~suspect
    too_few = rest.sum(axis=-1, keepdims=True) < 2
    first = _fit(counts, sizes, rest | (known & too_few))

    at = np.nonzero(known & ~first.kept)
    its_fit = at[:-1]
    count = counts[at]
    mean = first.level[its_fit] * (1.0 if sizes is None else sizes[at])
    dispersion = first.dispersion[its_fit]
    # Nothing within three standard deviations has a tail that small.
    outbreak = count > mean + 3 * np.sqrt(dispersion * mean)
    outbreak[outbreak] = count_tail(count[outbreak], mean[outbreak], dispersion[outbreak]) < OUTBREAK_TAIL
    known[at] = ~outbreak
    return _fit(counts, sizes, known)


def highest_stretch(counts: Floats, length: int) -> Bools:
    """Marks the `length` periods in a row that hold the most cases."""
    totals = np.zeros((*counts.shape[:-1], counts.shape[-1] + 1))
    np.cumsum(np.nan_to_num(counts), axis=-1, out=totals[..., 1:])
    start = np.argmax(totals[..., length:] - totals[..., :-length], axis=-1)[..., None]
    position = np.arange(counts.shape[-1])
    return np.asarray((position >= start) & (position < start + length))


def _fit(counts: Floats, sizes: Floats | None, kept: Bools) -> Fit:
    counts = counts * kept
    periods, cases = kept.sum(axis=-1), counts.sum(axis=-1)
    if sizes is None:
        size, squares = periods, (counts * counts).sum(axis=-1)
    else:
        size = np.where(kept, sizes, 0.0).sum(axis=-1)
        squares = (counts * counts / np.where(kept, sizes, 1.0)).sum(axis=-1)
    with np.errstate(invalid="ignore", divide="ignore"):
        level = np.where(periods > 0, np.maximum(cases, FLOOR_CASES) / size, np.nan)
        pearson = squares * size / cases - cases
        # A new count's variance when mean and variance are both estimates: that of Student's predictive law.
        dispersion = pearson / np.maximum(periods - 3, (periods - 1) / 2) * (1 + 1 / periods)
    return Fit(level, np.where((periods > 1) & (dispersion > 1), dispersion, 1.0), kept)

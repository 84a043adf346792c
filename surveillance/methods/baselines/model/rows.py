"""Sums along each row, as columns that broadcast back. No row's result depends on another row."""

import numpy as np

from surveillance.methods.arrays import Bools, Floats, Ints

_SIGNIFICANT = 2.5


def total(values: Floats | Bools) -> Floats:
    return np.asarray(values.sum(axis=1, keepdims=True))


def dot(one: Floats, other: Floats) -> Floats:
    return np.asarray(np.vecdot(one, other))[:, None]


def rows_of(matrix: Floats, rows: Ints) -> Floats:
    """A matrix of one row is the same for every series, and is left for numpy to repeat."""
    return matrix if len(matrix) == 1 else matrix[rows]


def times(rates: Floats, exposure: Floats) -> Floats:
    """Most series have no population and periods of one length, and are spared the work."""
    if len(exposure) == 1 and (exposure == 1).all():
        return rates
    return rates * exposure


def running_total(values: Floats) -> Floats:
    """Column t holds the sum of the columns before t."""
    running = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=running[:, 1:])
    return running


def believed(estimate: Floats, variance: Floats) -> Floats:
    """A positive estimate, shrunk to 0 unless it stands well clear of its standard error."""
    positive = np.maximum(estimate, 1e-100)
    return np.maximum(positive - _SIGNIFICANT**2 * variance / positive, 0)

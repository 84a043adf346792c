"""Newton's method for the regression models, whose first coefficient is the exposure's."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from surveillance.core.messages import Message
from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.relapse import notes

_MOST_STEPS = 60
_MOST_HALVINGS = 30
_LONGEST_STEP = 3.0
_NO_GAIN = 1e-9  # in the log-likelihood
_NO_INFORMATION = 1e-9  # as a share of a column's own


class NoFitError(Exception):
    """A model has no figure to give."""

    def __init__(self, note: Message) -> None:
        self.note = note


@dataclass(frozen=True)
class LogRatio:
    """The exposure's coefficient."""

    value: float
    variance: float


@dataclass(frozen=True)
class Likelihood:
    """At one value of the coefficients."""

    log: float
    score: Floats
    information: Floats


def rows_times(matrix: sparse.csr_array, factors: Floats) -> sparse.csr_array:
    """Each row times its factor, at a fraction of the cost of multiplying by a diagonal matrix."""
    values = matrix.data * factors.repeat(np.diff(matrix.indptr))
    return sparse.csr_array((values, matrix.indices, matrix.indptr), shape=matrix.shape)


def sums_of_products(matrix: sparse.csr_array, weights: Floats) -> Floats:
    """Of each pair of columns, weighted by row."""
    return np.asarray((rows_times(matrix, weights).T.tocsr() @ matrix).toarray())


def informative_columns(information: Floats, sizes: Floats) -> Ints:
    """The exposure, and each other column that adds something to those before it.

    `sizes` are the columns' sums of squares, beside which what is left of one may be mere rounding.
    """
    left = information.copy()
    kept = []
    # The exposure is tried last, so that it is never credited with what another column explains.
    for column in [*range(1, len(left)), 0]:
        if left[column, column] > _NO_INFORMATION * sizes[column]:
            kept.append(column)
            left -= np.outer(left[column], left[column]) / left[column, column]
    if 0 in kept:
        return np.sort(kept)
    if information[0, 0] > _NO_INFORMATION * sizes[0]:
        raise NoFitError(notes.EXPOSURE_FOLLOWS_ADJUSTERS)
    raise NoFitError(notes.ARMS_NEVER_TOGETHER)


def maximise(likelihood: Callable[[Floats], Likelihood], start: Floats) -> Floats:
    """The coefficients at the top. Another may be on its way to infinity, so long as the exposure's has settled."""
    coefficients, here = start, likelihood(start)
    for _ in range(_MOST_STEPS):
        step = solved(here.information, here.score)
        if abs(step @ here.score) < _NO_GAIN:
            # Where the top is at infinity the gain dies away, but the steps stay long.
            if abs(step[0]) > 0.01:
                break
            return coefficients + step
        step *= min(1, _LONGEST_STEP / np.abs(step).max())
        coefficients, here = _uphill(likelihood, coefficients, step, here.log)
    raise NoFitError(notes.NOT_CONVERGED)


def _uphill(
    likelihood: Callable[[Floats], Likelihood], start: Floats, step: Floats, height: float
) -> tuple[Floats, Likelihood]:
    rounding = 1e-11 * (1 + abs(height))
    for halvings in range(_MOST_HALVINGS):
        coefficients = start + step / 2**halvings
        there = likelihood(coefficients)
        if np.isfinite(there.log) and there.log >= height - rounding:
            return coefficients, there
    raise NoFitError(notes.NOT_CONVERGED)


def solved(information: Floats, score: Floats) -> Floats:
    try:
        return np.asarray(np.linalg.solve(information, score), dtype=float)
    except np.linalg.LinAlgError:
        raise NoFitError(notes.NOT_CONVERGED) from None


def first_row_of_inverse(information: Floats) -> Floats:
    """How the exposure's coefficient moves with each score. Its first entry is that coefficient's variance."""
    return solved(information, np.eye(len(information))[0])

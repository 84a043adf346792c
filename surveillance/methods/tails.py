"""Upper tails of counts: P(X >= observed), the observed value included."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from surveillance.methods.arrays import Bools, Floats

SMALLEST_P = 1e-300
"""Tails stop here, so that no p-value is 0 and its logarithm and reciprocal exist."""

# Below this the negative binomial cannot be told from the Poisson, and its size overflows.
_POISSON_UP_TO = 1 + 1e-6


def poisson_tail(observed: ArrayLike, expected: ArrayLike) -> Floats:
    """P(X >= observed) for X ~ Poisson(expected); NaN where either is unknown."""
    return count_tail(observed, expected, 1.0)


def count_tail(observed: ArrayLike, expected: ArrayLike, dispersion: ArrayLike) -> Floats:
    """P(X >= observed) for a count whose variance is `dispersion` times its mean, `expected`.

    That is the negative binomial, or the Poisson where the dispersion is 1.
    """
    count, mean, phi = broadcast(observed, expected, dispersion)
    tail = np.where(np.isnan(count + mean + phi), np.nan, 1.0)
    has_cases = (count > 0) & (tail == 1)
    spread = has_cases & (phi > _POISSON_UP_TO) & (mean > 0)
    plain = has_cases & ~spread
    tail[plain] = special.gammainc(count[plain], mean[plain])
    excess = phi[spread] - 1
    tail[spread] = special.betainc(count[spread], mean[spread] / excess, excess / phi[spread])
    return np.clip(tail, SMALLEST_P, 1.0, out=tail)


def count_limit(probability: ArrayLike, expected: ArrayLike, dispersion: ArrayLike) -> Floats:
    """The highest count whose tail is at least `probability`: one more is significant."""
    p, mean, phi = broadcast(probability, expected, dispersion)

    def is_significant(count: Floats, at: Bools) -> Bools:
        return count_tail(count, mean[at], phi[at]) < p[at]

    return highest_quiet_count(is_significant, tail_guess(p, mean, phi))


def tail_guess(probability: Floats | float, expected: Floats, dispersion: Floats) -> Floats:
    """About the count whose tail is `probability`, by Cornish and Fisher's expansion."""
    z = -special.ndtri(probability)
    return np.asarray(expected + z * np.sqrt(dispersion * expected) + (z**2 - 1) * (2 * dispersion - 1) / 6)


def highest_quiet_count(signals: Callable[[Floats, Bools], Bools], guess: Floats) -> Floats:
    """For each cell, the highest whole count that does not signal, searched from `guess`.

    `signals(counts, at)` judges the cells picked by the mask `at`. It must be false at 0 and,
    once true, stay true as the count rises. A NaN guess gives NaN.
    """
    quiet = np.where(np.isnan(guess), np.nan, 0.0)  # the highest count known not to signal
    loud = np.full(guess.shape, np.inf)  # the lowest known to signal
    trial = np.array(np.maximum(np.round(guess), 1.0))
    step = 1.0
    while True:
        at = np.asarray(loud - quiet > 1)
        if not at.any():
            return quiet
        count = trial[at]
        found = signals(count, at)
        quiet[at] = np.where(found, quiet[at], count)
        loud[at] = np.where(found, count, loud[at])
        # Stride away from the guess until the limit is bracketed, then halve.
        middle = np.floor((quiet[at] + loud[at]) / 2)
        trial[at] = np.where(found, np.maximum(count - step, middle), np.minimum(count + step, middle))
        step *= 2


def broadcast(*values: ArrayLike) -> tuple[Floats, ...]:
    """The values as float arrays of one shape."""
    return tuple(np.broadcast_arrays(*(np.asarray(each, dtype=np.float64) for each in values)))

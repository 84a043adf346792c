"""Moran's I: do neighbouring cells have similar values?"""

from math import sqrt

import numpy as np
from scipy import special

from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.clusters.cells import Adjacency
from surveillance.methods.clusters.finding import Draws, Finding, NotAssessed
from surveillance.methods.clusters.shuffling import Values, shuffled_sums
from surveillance.methods.tails import SMALLEST_P


def moran(values: Floats, adjacency: Adjacency, draws: Draws) -> Finding:
    figures = moran_figures(values, adjacency)
    centred = values - values.mean()

    def score(first: Ints, second: Ints, value: Values) -> Values:
        return np.asarray((value[first] * value[second]).sum(axis=0))

    null = shuffled_sums(lambda: [(adjacency.first, adjacency.second)], score, draws, centred)
    null = null.rescaled(0, adjacency.first.size * float(np.mean(centred**2)))
    i, expected, variance = figures["i"], figures["expected"], figures["variance"]
    p_normal = max(float(special.ndtr((expected - i) / sqrt(variance))), SMALLEST_P) if variance > 1e-14 else None
    return Finding(i, expected, null, {"i": i, "variance": variance, "p_normal": p_normal})


def moran_figures(values: Floats, adjacency: Adjacency) -> dict[str, float]:
    """I with a weight of 1 for each neighbour, and its moments under randomisation (Cliff and Ord)."""
    n = values.size
    if n < 4:
        raise NotAssessed(f"Too few cells: {n}, where the test needs at least 4.")
    if adjacency.first.size == 0:
        raise NotAssessed("No two cells are neighbours.")
    if np.ptp(values) <= 1e-12 * np.abs(values).max():
        raise NotAssessed("Every cell has the same value.")
    centred = values - values.mean()
    spread = float(np.mean(centred**2))
    kurtosis = float(np.mean(centred**4)) / spread**2
    s0 = 2 * adjacency.first.size
    s1, s2 = 2 * s0, 4 * int(np.sum(adjacency.neighbours**2))
    second_moment = (
        n * ((n**2 - 3 * n + 3) * s1 - n * s2 + 3 * s0**2) - kurtosis * ((n**2 - n) * s1 - 2 * n * s2 + 6 * s0**2)
    ) / ((n - 1) * (n - 2) * (n - 3) * s0**2)
    return {
        "i": float(np.mean(centred[adjacency.first] * centred[adjacency.second])) / spread,
        "expected": -1 / (n - 1),
        "variance": second_moment - 1 / (n - 1) ** 2,
    }

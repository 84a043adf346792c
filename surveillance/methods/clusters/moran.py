"""Moran's I: do neighbouring cells have similar values?"""

from math import sqrt

import numpy as np
from scipy import special

from surveillance.core.messages import Message
from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.clusters.cells import Adjacency
from surveillance.methods.clusters.outcome import Draws, NotAssessed, Outcome
from surveillance.methods.clusters.shuffling import Values, shuffled_sums
from surveillance.methods.tails import SMALLEST_P

FEWEST_CELLS = 4


def moran(values: Floats, adjacency: Adjacency, draws: Draws) -> Outcome:
    figures = moran_figures(values, adjacency)
    i, expected, variance = figures["i"], figures["expected"], figures["variance"]
    p_normal = None
    if variance > 1e-14:
        p_normal = max(float(special.ndtr((expected - i) / sqrt(variance))), SMALLEST_P)

    centred = values - values.mean()
    scale = adjacency.first.size * float(np.mean(centred**2))
    null = shuffled_sums(adjacency.pairs, _cross_products, draws, centred).divided_by(scale)
    return Outcome(i, expected, null, {"i": i, "variance": variance, "p_normal": p_normal})


def moran_figures(values: Floats, adjacency: Adjacency) -> dict[str, float]:
    """I with a weight of 1 for each neighbour, and its moments under randomisation (Cliff and Ord)."""
    n = values.size
    if n < FEWEST_CELLS:
        raise NotAssessed(
            Message(
                "moran_too_few_cells",
                "Too few cells: {cells}, where the test needs at least {fewest}.",
                cells=n,
                fewest=FEWEST_CELLS,
            )
        )
    adjacency.need_neighbours()
    if np.ptp(values) <= 1e-12 * np.abs(values).max():
        raise NotAssessed(Message("moran_equal_cells", "Every cell has the same value."))

    centred = values - values.mean()
    spread = float(np.mean(centred**2))
    kurtosis = float(np.mean(centred**4)) / spread**2
    s0 = 2 * adjacency.first.size
    s1 = 2 * s0
    s2 = 4 * int(np.sum(adjacency.neighbours**2))
    of_map = n * ((n**2 - 3 * n + 3) * s1 - n * s2 + 3 * s0**2)
    of_values = kurtosis * ((n**2 - n) * s1 - 2 * n * s2 + 6 * s0**2)
    second_moment = (of_map - of_values) / ((n - 1) * (n - 2) * (n - 3) * s0**2)
    return {
        "i": float(np.mean(centred[adjacency.first] * centred[adjacency.second])) / spread,
        "expected": -1 / (n - 1),
        "variance": second_moment - 1 / (n - 1) ** 2,
    }


def _cross_products(first: Ints, second: Ints, value: Values) -> Values:
    return np.asarray((value[first] * value[second]).sum(axis=0))

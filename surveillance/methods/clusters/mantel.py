"""Mantel's test: do distances between cases rise with the days between them?"""

from math import comb, sqrt

import numpy as np

from surveillance.methods.arrays import Ints
from surveillance.methods.clusters.finding import Draws, Finding, NotAssessed, need_several_days
from surveillance.methods.clusters.shuffling import Values, from_zero, shuffled_sums
from surveillance.methods.clusters.space import Points

MOST_CASES = 10_000


def mantel(points: Points, dates: Ints, draws: Draws) -> Finding:
    """The statistic is Pearson's correlation, over all pairs, of distance and days apart."""
    need_several_days(dates)
    points.need_several()
    if dates.size > MOST_CASES:
        raise NotAssessed(
            f"Mantel's test compares every pair, and takes at most {MOST_CASES:,} cases. Use Knox's or Jacquez's."
        )
    pairs = comb(dates.size, 2)
    sums, squares = np.zeros(2), np.zeros(2)
    for first, second in points.all_pairs():
        apart = np.stack([points.distances(first, second), np.abs(dates[first] - dates[second])])
        sums += apart.sum(axis=1)
        squares += np.square(apart).sum(axis=1)
    mean_distance = sums[0] / pairs

    def score(first: Ints, second: Ints, day: Values) -> Values:
        days_apart = np.abs(day[first] - day[second]).astype(np.float64)
        return np.einsum("p,pr->r", points.distances(first, second) - mean_distance, days_apart)  # type: ignore[no-any-return]

    spread = sqrt((squares - sums**2 / pairs).prod())
    null = shuffled_sums(points.all_pairs, score, draws, from_zero(dates)).rescaled(0, spread)
    return Finding(null.observed, 0.0, null, {"mantel_r": null.observed})

"""Mantel's test: do distances between cases rise with the days between them?"""

from math import comb, sqrt

import numpy as np

from surveillance.core.messages import Message
from surveillance.methods.arrays import Ints
from surveillance.methods.clusters.outcome import Draws, NotAssessed, Outcome, need_several_days
from surveillance.methods.clusters.shuffling import Values, from_zero, shuffled_sums
from surveillance.methods.clusters.space import Points

MOST_CASES = 10_000


def mantel(points: Points, dates: Ints, draws: Draws) -> Outcome:
    """The statistic is Pearson's correlation, over all pairs, of distance and days apart."""
    need_several_days(dates)
    points.need_several()
    if dates.size > MOST_CASES:
        raise NotAssessed(
            Message(
                "mantel_too_many_cases",
                "Mantel's test compares every pair, and takes at most {most:whole} cases. Use Knox's or Jacquez's.",
                most=MOST_CASES,
            )
        )

    # Of distances, and of days apart. No shuffle changes these.
    sums, squares = np.zeros(2), np.zeros(2)
    for first, second in points.all_pairs():
        apart = np.stack([points.distances(first, second), np.abs(dates[first] - dates[second])])
        sums += apart.sum(axis=1)
        squares += np.square(apart).sum(axis=1)
    pairs = comb(dates.size, 2)
    mean_distance = sums[0] / pairs
    spread = sqrt((squares - sums**2 / pairs).prod())

    def cross_products(first: Ints, second: Ints, day: Values) -> Values:
        centred = points.distances(first, second) - mean_distance
        days_apart = np.abs(day[first] - day[second]).astype(np.float64)
        return np.asarray(np.einsum("p,pr->r", centred, days_apart))

    null = shuffled_sums(points.all_pairs, cross_products, draws, from_zero(dates)).divided_by(spread)
    return Outcome(null.observed, 0.0, null, {"mantel_r": null.observed})

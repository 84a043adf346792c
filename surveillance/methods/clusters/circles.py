"""The circles that Kulldorff's scan tries: around each place, out to each other place in reach."""

from typing import NamedTuple

import numpy as np

from surveillance.core.messages import Message
from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.clusters.outcome import NotAssessed
from surveillance.methods.clusters.space import INCLUSIVE, Points

MOST_CIRCLES = 30_000_000


class Circles(NamedTuple):
    """Each centre's places in order of distance, one centre after another.

    Centre c has the positions from `begins[c]` up to `begins[c + 1]`. Places equally far join
    a circle together, so `cases` gives at each of them the total once all have joined.
    """

    begins: Ints
    place: Ints
    radius: Floats
    cases: Ints
    rim: Ints
    """The last position at the same distance: where this circle is complete."""

    def places(self, centre: int, position: int) -> Ints:
        return self.place[self.begins[centre] : self.rim[position] + 1]


def circles_within(places: Points, cases_at: Ints, max_radius: float) -> Circles:
    if len(places) ** 2 > MOST_CIRCLES and places.count_within(max_radius).sum() > MOST_CIRCLES:
        raise NotAssessed(
            Message(
                "cluster_too_many_circles",
                "There are more than {most:whole} circles to try. Choose a smaller radius, or round the coordinates.",
                most=MOST_CIRCLES,
            )
        )
    # Each place is in reach of itself, and each of a close pair is in reach of the other.
    firsts, seconds = zip(*places.pairs_within(max_radius), strict=True)
    first, second = np.concatenate(firsts), np.concatenate(seconds)
    apart = places.distances(first, second)
    itself = np.arange(len(places))
    centre = np.concatenate([itself, first, second])
    place = np.concatenate([itself, second, first])
    radius = np.concatenate([np.zeros(itself.size), apart, apart])

    order = np.lexsort((radius, centre))
    centre, place, radius = centre[order], place[order], radius[order]
    begins = np.searchsorted(centre, np.arange(len(places) + 1))

    next_is_farther = radius[1:] > radius[:-1] * INCLUSIVE
    completes = np.append((centre[1:] != centre[:-1]) | next_is_farther, True)
    rim = np.flatnonzero(completes)[np.cumsum(completes) - completes]
    running = np.append(0, np.cumsum(cases_at[place]))
    return Circles(begins, place, radius, running[rim + 1] - running[begins[centre]], rim)

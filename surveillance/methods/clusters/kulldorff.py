"""Kulldorff's space-time permutation scan (Kulldorff et al. 2005): where and when, from cases alone."""

import heapq
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Literal

import numpy as np

from surveillance.core.messages import Message
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters import cylinders
from surveillance.methods.clusters.circles import circles_within
from surveillance.methods.clusters.finding import Draws, NotAssessed, Null, need_several_days
from surveillance.methods.clusters.space import Points

_SHUFFLES_IN_A_BATCH = 256
_CELLS_IN_A_BATCH = 40_000_000


@dataclass(frozen=True)
class Cylinder:
    centre: Floats
    radius: float
    first_day: int
    last_day: int
    observed: int
    expected: float
    statistic: float
    inside: Bools
    """Which of the cases it holds."""


class SpaceTimeScan:
    """Cylinders no wider than `max_radius` and no longer than `max_days`, limits included.

    With `until`, the scan is prospective: every cylinder ends on that day, which no case follows.
    """

    def __init__(self, points: Points, dates: Ints, max_radius: float, max_days: int, until: int | None = None) -> None:
        need_several_days(dates)
        points.need_several()
        self._prospective = until is not None
        self._origin = int(dates.min())
        self._day = dates - self._origin
        days = 1 + int(self._day.max() if until is None else until - self._origin)
        self._max_days = min(max_days, days)
        self._before = np.append(0, np.cumsum(np.bincount(self._day, minlength=days)))
        self._places, place = points.distinct()
        self._place = place.astype(np.int32)
        self._circles = circles_within(self._places, np.bincount(place), max_radius)
        # A prospective cylinder can hold only the latest cases.
        earliest = self._before[days - self._max_days] if self._prospective else 0
        self._eligible = np.argsort(self._day, kind="stable")[earliest:]
        if self._prospective and earliest == 0:
            raise NotAssessed(
                Message(
                    "cluster_no_earlier_cases",
                    "All cases are in the last {days} days: there are none earlier to compare them with.",
                    days=max_days,
                )
            )

    def clusters(self) -> Iterator[Cylinder]:
        """The best cylinder, then each time the best that overlaps none before it.

        Two overlap when they share a place, unless a clear day lies between them.
        """
        circles, days = self._circles, self._before.size - 1
        by_place = cylinders.days_by_place(self._day[self._eligible], self._place[self._eligible], len(self._places))
        daily, never = np.zeros(days, np.int64), np.full(days, circles.place.size)
        taken: list[tuple[Bools, slice]] = []

        def best(centre: int) -> tuple[float, int, int, int, tuple[float, int, int, int, int]]:
            barred_from, start = never.copy() if taken else never, circles.begins[centre]
            for places, run in taken:
                touched = np.flatnonzero(places[circles.place[start : circles.begins[centre + 1]]])
                if touched.size:
                    barred_from[run] = np.minimum(barred_from[run], start + touched[0])
            found = cylinders.best_around(
                centre, circles, by_place, self._before, self._max_days, self._prospective, barred_from, daily, 0.0
            )
            # Among equals, the shortest comes first.
            return -round(found[0], 9), found[3] - found[2], centre, len(taken), found

        queue = sorted(best(centre) for centre in range(len(self._places)))
        while queue[0][0] < 0:
            _, _, centre, allowed_for, (statistic, position, first, last, cases) = queue[0]
            if allowed_for == len(taken):
                places = np.zeros(len(self._places), np.bool_)
                places[circles.places(centre, position)] = True
                taken.append((places, slice(max(first - 1, 0), last + 2)))
                yield Cylinder(
                    centre=self._places.coordinates[centre],
                    radius=float(circles.radius[position]),
                    first_day=self._origin + first,
                    last_day=self._origin + last,
                    observed=cases,
                    expected=float(
                        circles.cases[position] * np.diff(self._before[[first, last + 1]])[0] / self._day.size
                    ),
                    statistic=statistic,
                    inside=places[self._place] & (self._day >= first) & (self._day <= last),
                )
            heapq.heapreplace(queue, best(centre))

    def null(self, observed: float, draws: Draws, search: Literal["by_case", "by_run"] | None = None) -> Null:
        """The best statistic of each shuffle. The answer depends on neither the search nor the number of cores."""
        circles, cases, day = self._circles, self._day.size, self._day[self._eligible]
        last_days = np.array([self._before.size - 2]) if self._prospective else np.unique(day)
        sizes, size = np.unique(circles.cases, return_inverse=True)
        size[circles.rim != np.arange(size.size)] = -1
        narrow = min(sizes[-1], day.size) < 2**15
        by_case = (search or self._quicker(last_days, sizes.size)) == "by_case"

        places = np.sort(self._place)  # so that the order of the rows does not matter

        def maxima(lanes: int, generator: np.random.Generator) -> Floats:
            shuffles = np.stack([generator.choice(places, day.size, replace=False) for _ in range(lanes)])
            if by_case:
                return cylinders.maxima_by_case(circles, day, shuffles, self._before, self._max_days)
            counts = np.empty((len(self._places), lanes), np.int16 if narrow else np.int32)
            return cylinders.maxima_by_run(
                circles, size, sizes, shuffles, self._before, last_days, self._max_days, counts
            )

        most = int(np.clip(_CELLS_IN_A_BATCH // cases, 16, _SHUFFLES_IN_A_BATCH))
        batches = [min(most, draws.count - done) for done in range(0, draws.count, most)]
        with ThreadPoolExecutor(min(os.cpu_count() or 1, 8)) as threads:
            values = np.concatenate(list(threads.map(maxima, batches, draws.generator().spawn(len(batches)))))
        return Null(observed, values, "permutation")

    def _quicker(self, last_days: Ints, sizes: int) -> Literal["by_case", "by_run"]:
        """Estimate each search's steps for one shuffle, weighted by their measured cost."""
        if self._prospective:
            return "by_run"
        circles, daily = self._circles, np.diff(self._before)
        runs = np.sum(np.arange(1, last_days.size + 1) - np.searchsorted(last_days, last_days - self._max_days + 1))
        by_run = runs * (circles.place.size / 8 + 2 * sizes)
        in_circle = circles.cases[circles.begins[1:] - 1]
        same_day = np.sum(daily * (daily - 1)) / self._day.size**2  # the chance that two cases share a day
        days_with_cases = self._max_days * -np.expm1(-in_circle * same_day / 2)
        by_case = np.sum(in_circle * (20 + 2 * self._max_days + 2 * days_with_cases**2))
        return "by_case" if by_case < by_run else "by_run"

"""Kulldorff's space-time permutation scan (Kulldorff et al. 2005): where and when, from cases alone."""

import heapq
import os
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from surveillance.core.messages import Message
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters import cylinders
from surveillance.methods.clusters.circles import circles_within
from surveillance.methods.clusters.outcome import Draws, NotAssessed, NullDistribution, need_several_days
from surveillance.methods.clusters.space import Points

_SHUFFLES_IN_A_BATCH = 256
_CELLS_IN_A_BATCH = 40_000_000
_MOST_THREADS = 8

Search = Literal["by_case", "by_run"]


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


class _Candidate(NamedTuple):
    """A centre's best cylinder. Candidates sort strongest first, and among equals shortest first."""

    weakness: float
    length: int
    centre: int
    avoids: int
    """How many clusters had been found, which it does not overlap."""
    statistic: float
    position: int
    first: int
    last: int
    cases: int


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
        # For each day, the cases that come before it.
        self._before = np.append(0, np.cumsum(np.bincount(self._day, minlength=days)))
        self._places, place = points.distinct()
        self._place = place.astype(np.int32)
        self._circles = circles_within(self._places, np.bincount(place), max_radius)
        # A prospective cylinder can hold only the latest cases.
        too_early = self._before[days - self._max_days] if self._prospective else 0
        self._eligible = np.argsort(self._day, kind="stable")[too_early:]
        if self._prospective and too_early == 0:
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
        circles, places, eligible = self._circles, len(self._places), self._eligible
        by_place = cylinders.days_by_place(self._day[eligible], self._place[eligible], places)
        scratch = np.zeros(self._before.size - 1, np.int64)
        never = np.full(scratch.size, circles.place.size)
        taken: list[tuple[Bools, slice]] = []  # each cluster's places and days

        def best_around(centre: int) -> _Candidate:
            barred_from = self._barred_from(centre, taken, never)
            statistic, position, first, last, cases = cylinders.best_around(
                centre, circles, by_place, self._before, self._max_days, self._prospective, barred_from, scratch, 0.0
            )
            weakness = -round(statistic, 9)
            return _Candidate(weakness, last - first, centre, len(taken), statistic, position, first, last, cases)

        # A new cluster can only weaken a candidate, so one is looked at again only when it leads.
        queue = sorted(best_around(centre) for centre in range(places))
        while queue[0].weakness < 0:
            best = queue[0]
            if best.avoids == len(taken):
                in_circle = np.zeros(places, np.bool_)
                in_circle[circles.places(best.centre, best.position)] = True
                taken.append((in_circle, slice(max(best.first - 1, 0), best.last + 2)))
                yield self._cylinder(best, in_circle)
            heapq.heapreplace(queue, best_around(best.centre))

    def _barred_from(self, centre: int, taken: list[tuple[Bools, slice]], never: Ints) -> Ints:
        """For each day, the position at which a growing circle would first touch a cluster."""
        if not taken:
            return never
        start, stop = self._circles.begins[centre : centre + 2]
        barred_from = never.copy()
        for places, days in taken:
            touched = np.flatnonzero(places[self._circles.place[start:stop]])
            if touched.size:
                barred_from[days] = np.minimum(barred_from[days], start + touched[0])
        return barred_from

    def _cylinder(self, best: _Candidate, in_circle: Bools) -> Cylinder:
        on_those_days = self._before[best.last + 1] - self._before[best.first]
        return Cylinder(
            centre=self._places.coordinates[best.centre],
            radius=float(self._circles.radius[best.position]),
            first_day=self._origin + best.first,
            last_day=self._origin + best.last,
            observed=best.cases,
            expected=float(self._circles.cases[best.position] * on_those_days / self._day.size),
            statistic=best.statistic,
            inside=in_circle[self._place] & (self._day >= best.first) & (self._day <= best.last),
        )

    def null(self, observed: float, draws: Draws, search: Search | None = None) -> NullDistribution:
        """The best statistic of each shuffle. It depends on neither the search nor the number of cores."""
        circles = self._circles
        day = self._day[self._eligible]
        last_days = np.array([self._before.size - 2]) if self._prospective else np.unique(day)
        sizes, size = np.unique(circles.cases, return_inverse=True)
        size[circles.rim != np.arange(size.size)] = -1
        count_type = np.int16 if min(sizes[-1], day.size) < 2**15 else np.int32
        search = search or self._quicker(last_days, sizes.size)
        places = np.sort(self._place)  # so that the order of the rows does not matter

        def maxima(batch: int, generator: np.random.Generator) -> Floats:
            shuffles = np.stack([generator.choice(places, day.size, replace=False) for _ in range(batch)])
            if search == "by_case":
                return cylinders.maxima_by_case(circles, day, shuffles, self._before, self._max_days)
            scratch = np.empty((len(self._places), batch), count_type)
            return cylinders.maxima_by_run(
                circles, size, sizes, shuffles, self._before, last_days, self._max_days, scratch
            )

        batches = draws.batches(int(np.clip(_CELLS_IN_A_BATCH // self._day.size, 16, _SHUFFLES_IN_A_BATCH)))
        generators = draws.generator().spawn(len(batches))
        with ThreadPoolExecutor(min(os.cpu_count() or 1, _MOST_THREADS)) as threads:
            values = np.concatenate(list(threads.map(maxima, batches, generators)))
        return NullDistribution(observed, values, "permutation")

    def _quicker(self, last_days: Ints, sizes: int) -> Search:
        """Estimate each search's steps for one shuffle, weighted by their measured cost."""
        if self._prospective:
            return "by_run"
        circles = self._circles
        earliest_start = np.searchsorted(last_days, last_days - self._max_days + 1)
        runs = np.sum(np.arange(1, last_days.size + 1) - earliest_start)
        by_run = runs * (circles.place.size / 8 + 2 * sizes)

        daily = np.diff(self._before)
        same_day = np.sum(daily * (daily - 1)) / self._day.size**2  # the chance that two cases share a day
        in_circle = circles.cases[circles.begins[1:] - 1]
        days_with_cases = self._max_days * -np.expm1(-in_circle * same_day / 2)
        by_case = np.sum(in_circle * (20 + 2 * self._max_days + 2 * days_with_cases**2))
        return "by_case" if by_case < by_run else "by_run"

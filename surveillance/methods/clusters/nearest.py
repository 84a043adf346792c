"""Tests on nearest neighbours, which need no critical distance: Jacquez's, and Cuzick and Edwards's."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from surveillance.methods.arrays import Bools, Ints
from surveillance.methods.clusters.finding import (
    FEWEST_CASES,
    Draws,
    Finding,
    NotAssessed,
    need_cases,
    need_several_days,
)
from surveillance.methods.clusters.shuffling import Values, both, from_zero, shuffled_sums
from surveillance.methods.clusters.space import Points


def jacquez(points: Points, dates: Ints, k: int, draws: Draws) -> Finding:
    """Count the times that one case is among another's k nearest both in space and in time."""
    need_several_days(dates)
    in_space = _neighbour_pairs(points, k)
    days = from_zero(dates)
    ordered = np.sort(days).astype(np.int64)
    # A date's k nearest others lie in one of the runs of k + 1 ordered dates that hold it.
    runs = sliding_window_view(np.pad(ordered.astype(np.float64), k, constant_values=(-np.inf, np.inf)), k + 1)
    reach = np.zeros(ordered[-1] + 1, np.int64)
    reach[ordered] = np.maximum(ordered[:, None] - runs[: days.size], runs[k:] - ordered[:, None]).min(axis=1)
    latest = np.searchsorted(ordered, ordered + reach[ordered], side="right")
    in_time = int((latest - np.searchsorted(ordered, ordered - reach[ordered]) - 1).sum())

    def score(first: Ints, second: Ints, day: Values) -> Values:
        return np.asarray((np.abs(day[first] - day[second]) <= reach[day[first]]).sum(axis=0))

    null = shuffled_sums(lambda: points.nearest_pairs(k), score, draws, days)
    expected = in_space * in_time / (days.size * (days.size - 1))
    return Finding(null.observed, expected, null, {"neighbours_in_space": in_space, "neighbours_in_time": in_time})


def cuzick_edwards(points: Points, is_case: Bools, k: int, draws: Draws) -> Finding:
    """Count the cases among the k nearest neighbours of each case; the other points are controls."""
    cases, everyone = int(is_case.sum()), is_case.size
    need_cases(cases)
    if everyone - cases < FEWEST_CASES:
        raise NotAssessed(f"Too few controls: {everyone - cases}, where the test needs at least {FEWEST_CASES}.")
    neighbours = _neighbour_pairs(points, k)
    null = shuffled_sums(lambda: points.nearest_pairs(k), both, draws, is_case)
    expected = neighbours * cases * (cases - 1) / (everyone * (everyone - 1))
    return Finding(null.observed, expected, null, {"controls": everyone - cases, "neighbours_in_space": neighbours})


def _neighbour_pairs(points: Points, k: int) -> int:
    points.need_several()
    if k >= len(points) - 1:
        raise NotAssessed(f"Among {len(points)} points, the {k} nearest are all the others. Choose fewer neighbours.")
    return sum(first.size for first, _ in points.nearest_pairs(k))

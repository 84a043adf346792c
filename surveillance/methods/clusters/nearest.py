"""Tests on nearest neighbours, which need no critical distance: Jacquez's, and Cuzick and Edwards's."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from surveillance.core.messages import Message
from surveillance.methods.arrays import Bools, Ints
from surveillance.methods.clusters.outcome import (
    FEWEST_CASES,
    Draws,
    NotAssessed,
    Outcome,
    need_cases,
    need_several_days,
)
from surveillance.methods.clusters.shuffling import Values, both_marked, from_zero, shuffled_sums
from surveillance.methods.clusters.space import Points


def jacquez(points: Points, dates: Ints, k: int, draws: Draws) -> Outcome:
    """Count the times that one case is among another's k nearest both in space and in time."""
    need_several_days(dates)
    in_space = _neighbours_in_space(points, k)
    days = from_zero(dates)
    ordered = np.sort(days).astype(np.int64)
    reach = _reach_in_time(ordered, k)
    earliest = np.searchsorted(ordered, ordered - reach[ordered])
    latest = np.searchsorted(ordered, ordered + reach[ordered], side="right")
    in_time = int((latest - earliest - 1).sum())

    def score(first: Ints, second: Ints, day: Values) -> Values:
        return np.asarray((np.abs(day[first] - day[second]) <= reach[day[first]]).sum(axis=0))

    null = shuffled_sums(lambda: points.nearest_pairs(k), score, draws, days)
    expected = in_space * in_time / (days.size * (days.size - 1))
    figures = {"neighbours_in_space": in_space, "neighbours_in_time": in_time}
    return Outcome(null.observed, expected, null, figures)


def cuzick_edwards(points: Points, is_case: Bools, k: int, draws: Draws) -> Outcome:
    """Count the cases among the k nearest neighbours of each case; the other points are controls."""
    everyone = is_case.size
    cases = int(is_case.sum())
    controls = everyone - cases
    need_cases(cases)
    if controls < FEWEST_CASES:
        raise NotAssessed(
            Message(
                "cluster_too_few_controls",
                "Too few controls: {controls}, where the test needs at least {fewest}.",
                controls=controls,
                fewest=FEWEST_CASES,
            )
        )
    neighbours = _neighbours_in_space(points, k)
    null = shuffled_sums(lambda: points.nearest_pairs(k), both_marked, draws, is_case)
    expected = neighbours * cases * (cases - 1) / (everyone * (everyone - 1))
    figures = {"controls": controls, "neighbours_in_space": neighbours}
    return Outcome(null.observed, expected, null, figures)


def _neighbours_in_space(points: Points, k: int) -> int:
    points.need_several()
    if k >= len(points) - 1:
        raise NotAssessed(
            Message(
                "cluster_too_many_neighbours",
                "Among {points} points, the {nearest} nearest are all the others. Choose fewer neighbours.",
                points=len(points),
                nearest=k,
            )
        )
    return sum(first.size for first, _ in points.nearest_pairs(k))


def _reach_in_time(ordered: Ints, k: int) -> Ints:
    """For each day number, how many days away a case on that day has its k-th nearest other."""
    # The k nearest lie in one of the runs of k + 1 ordered days that hold the case.
    padded = np.pad(ordered.astype(np.float64), k, constant_values=(-np.inf, np.inf))
    runs = sliding_window_view(padded, k + 1)
    back = ordered[:, None] - runs[: ordered.size]
    forward = runs[k:] - ordered[:, None]
    reach = np.zeros(ordered[-1] + 1, np.int64)
    reach[ordered] = np.maximum(back, forward).min(axis=1)
    return reach

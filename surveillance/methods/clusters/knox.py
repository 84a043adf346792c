"""Knox's test: are cases that are close in space also close in time?"""

from collections.abc import Iterator
from math import comb
from typing import Any

import numpy as np

from surveillance.methods.arrays import Bools, Ints
from surveillance.methods.clusters.compiled import compiled
from surveillance.methods.clusters.finding import Draws, Finding, NotAssessed, need_several_days
from surveillance.methods.clusters.shuffling import Values, from_zero, shuffled_sums
from surveillance.methods.clusters.space import Pairs, Points
from surveillance.methods.tails import poisson_tail


def knox(
    points: Points, dates: Ints, space: float, days: int, draws: Draws, exposed: Bools | None = None
) -> tuple[Finding, Bools]:
    """Count the pairs within `space` and `days` of each other, limits included, and say who is in one.

    With `exposed`, only pairs of exposed cases count (the particular route for risk factors),
    and exposure is shuffled as well as the dates.
    """
    need_several_days(dates)
    points.need_several()
    pairs = comb(dates.size, 2)
    close_in_time = _close_in_time(dates, days)
    if close_in_time in (0, pairs):
        raise NotAssessed(f"{_extent(close_in_time)} within {days} days of each other. Choose another limit.")

    close_in_space, in_a_pair = 0, np.zeros(dates.size, np.bool_)

    def close_pairs() -> Iterator[Pairs]:
        nonlocal close_in_space
        close_in_space = 0
        for first, second in points.pairs_within(space):
            close_in_space += first.size
            in_time = np.abs(dates[first] - dates[second]) <= days
            in_a_pair[first[in_time]] = in_a_pair[second[in_time]] = True
            yield first, second

    def score(first: Ints, second: Ints, day: Values, has: Values | None = None) -> Values:
        if has is None:
            return _count_close(first, second, day, day.dtype.type(days))
        return np.asarray(((np.abs(day[first] - day[second]) <= days) & has[first] & has[second]).sum(axis=0))

    draws = draws.or_else(9999 if dates.size <= 2000 else 999)
    null = shuffled_sums(close_pairs, score, draws, from_zero(dates), *([] if exposed is None else [exposed]))
    if close_in_space in (0, pairs):
        raise NotAssessed(f"{_extent(close_in_space)} within a distance of {space:g}. Choose another limit.")

    exposed_pairs = pairs if exposed is None else comb(int(exposed.sum()), 2)
    expected = close_in_space * close_in_time * exposed_pairs / pairs**2
    figures: dict[str, Any] = {
        "close_pairs": int(null.observed),
        "close_in_space": close_in_space,
        "close_in_time": close_in_time,
        "p_poisson": float(poisson_tail(null.observed, expected)),
        "p_permutation_9999": null.tail(null.observed) if null.values.size == 9999 else None,
    }
    if exposed is not None:
        figures["exposed_pairs"] = exposed_pairs
    return Finding(null.observed, expected, null, figures), in_a_pair


def _close_in_time(dates: Ints, days: int) -> int:
    ordered = np.sort(dates)
    return int((np.searchsorted(ordered, ordered + days, side="right") - np.arange(1, dates.size + 1)).sum())


def _extent(close: int) -> str:
    return "All cases are" if close else "No two cases are"


@compiled
def _count_close(first: Ints, second: Ints, day: Values, limit: Any) -> Values:
    close = np.zeros(day.shape[1], np.int32)
    for pair in range(first.size):
        one, other = day[first[pair]], day[second[pair]]
        for column in range(close.size):
            close[column] += day.dtype.type(max(one[column], other[column]) - min(one[column], other[column])) <= limit
    return close

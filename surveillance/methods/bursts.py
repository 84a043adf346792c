"""What stands out by eye in a series that is too short for any method."""

from typing import NamedTuple

import numpy as np

from surveillance.methods.arrays import Floats

RECENT_PERIODS = 4
FEWEST_OTHERS = 2  # periods that show what is usual


class Growth(NamedTuple):
    times: int
    more: int


GROWTH = Growth(times=2, more=5)
"""A count has grown much when it is so many times what it was, and so many cases more."""


def has_burst(counts: Floats) -> bool:
    """Whether one of the latest periods has grown much beside the median of the others. NaN is unknown."""
    known = counts[~np.isnan(counts)]
    recent = counts[-RECENT_PERIODS - 1 :]  # and the running one
    if np.isnan(recent).all():
        return False
    peak = np.nanmax(recent)
    others = np.delete(known, np.flatnonzero(known == peak)[-1])
    usual = np.median(others) if len(others) >= FEWEST_OTHERS else 0.0
    return bool(peak >= max(GROWTH.times * usual, usual + GROWTH.more))

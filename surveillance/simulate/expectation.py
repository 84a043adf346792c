"""What a simulated cohort comes to on average, worked out rather than drawn. It is the truth of a power study."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from surveillance.methods.arrays import Floats
from surveillance.simulate.cohort import SHORTEST_GAP, SHORTEST_LENGTH, Cohort

_PRONENESSES = 20_000


@dataclass(frozen=True)
class Expected:
    """For one person of an arm, at each order from the first relapse on."""

    events: Floats
    spells: Floats
    days: Floats


def expected(cohort: Cohort, chances: Sequence[float]) -> Expected:
    """Whether a relapse comes does not depend on when it would, so the two chances multiply."""
    gap = _chance_of_each_day(cohort.gap, SHORTEST_GAP, cohort.days)
    length = _chance_of_each_day(cohort.length, SHORTEST_LENGTH, cohort.days)
    days_left = cohort.days - np.arange(cohort.days + 1)

    orders = []
    had_the_last = 1.0
    last_ends = (days_left == cohort.days).astype(float)  # the chance that it does so on each day of follow-up
    for has_this in _chances_of_so_many(cohort, chances):
        starts = np.convolve(last_ends, gap)[: cohort.days + 1]
        events = has_this * starts.sum()
        spells = had_the_last * last_ends[:-1].sum()
        days = had_the_last * (last_ends @ days_left) - has_this * (starts @ days_left)
        orders.append((events, spells, days))
        had_the_last, last_ends = has_this, np.convolve(starts, length)[: cohort.days + 1]
    return Expected(*np.array(orders).T)


def _chances_of_so_many(cohort: Cohort, chances: Sequence[float]) -> Floats:
    """Of at least one relapse, of at least two, and so on, were follow-up endless."""
    proneness = np.ones(1)
    if cohort.frailty and not cohort.fixed_counts:
        shares = (np.arange(_PRONENESSES) + 0.5) / _PRONENESSES
        proneness = np.maximum(cohort.frailty * special.gammaincinv(1 / cohort.frailty, shares), 1e-12)
    own_chances = 1 - (1 - np.array(chances))[:, None] ** proneness
    return np.asarray(np.cumprod(own_chances, axis=0).mean(axis=1))


def _chance_of_each_day(mean_and_deviation: tuple[float, float], least: int, last: int) -> Floats:
    """Of a normal number of days, rounded, and raised to the least."""
    mean, deviation = mean_and_deviation
    days = np.arange(last + 1)
    at_most = special.ndtr((days + 0.5 - mean) / deviation) if deviation else 1.0 * (days >= round(mean))
    return np.diff(np.where(days < least, 0, at_most), prepend=0)

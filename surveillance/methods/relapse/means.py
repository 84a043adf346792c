"""Means with Student's intervals, the difference of two, and correlations."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from surveillance.methods.arrays import Floats
from surveillance.methods.relapse.estimates import (
    Estimate,
    Group,
    allowing_blanks,
    blank_unless,
    first_reason,
    normal_multiple,
    standard_error,
)
from surveillance.methods.tails import SMALLEST_P

# Below this many values, a t interval leans on their being normal, and times and counts seldom are.
FEW_VALUES = 30


@dataclass(frozen=True)
class Moments:
    """How many values each cell has, their sum, and the sum of their squares."""

    count: Floats
    total: Floats
    squares: Floats

    def __add__(self, other: "Moments") -> "Moments":
        return Moments(self.count + other.count, self.total + other.total, self.squares + other.squares)

    def in_units_of(self, unit: float) -> "Moments":
        return Moments(self.count, self.total / unit, self.squares / unit**2)

    @property
    def mean(self) -> Floats:
        return self.total / self.count

    @property
    def variance(self) -> Floats:
        spread = self.squares - self.total * self.mean
        # Equal values leave only rounding.
        return blank_unless(self.count > 1, np.where(spread > 1e-10 * self.squares, spread, 0) / (self.count - 1))


@allowing_blanks
def mean(measure: str, values: Moments, group: Group, confidence: float) -> Estimate:
    margin = special.stdtrit(values.count - 1, (1 + confidence) / 2) * standard_error(values.variance / values.count)
    note = first_reason(
        (values.count == 0, "No values."),
        (values.count == 1, "Only one value."),
        (np.isnan(margin), "All values are equal."),
        (values.count < FEW_VALUES, f"Under {FEW_VALUES} values: the interval holds only if they are near normal."),
    )
    lower = np.maximum(values.mean - margin, 0)
    return Estimate(measure, values.mean, "wald", lower, values.mean + margin, note=note, group=group)


@allowing_blanks
def standard_deviation(measure: str, values: Moments, group: Group) -> Estimate:
    note = first_reason((values.count < 2, "Under two values."))
    return Estimate(measure, np.sqrt(values.variance), note=note, group=group)


@allowing_blanks
def mean_difference(measure: str, exposed: Moments, unexposed: Moments, confidence: float) -> Estimate:
    """Welch's t test, which is Student's without the premise of equal variances."""
    one, other = exposed.variance / exposed.count, unexposed.variance / unexposed.count
    freedom = (one + other) ** 2 / (one**2 / (exposed.count - 1) + other**2 / (unexposed.count - 1))
    value, error = exposed.mean - unexposed.mean, standard_error(one + other)
    margin = special.stdtrit(freedom, (1 + confidence) / 2) * error
    p_value = np.maximum(2 * special.stdtr(freedom, -np.abs(value / error)), SMALLEST_P)
    fewest = np.minimum(exposed.count, unexposed.count)
    note = first_reason(
        (fewest < 2, "An arm has under two values."),
        (np.isnan(error), "All values are equal within each arm."),
        (fewest < FEW_VALUES, f"An arm has under {FEW_VALUES} values: the test holds only if they are near normal."),
    )
    return Estimate(measure, value, "wald", value - margin, value + margin, p_value, note)


@allowing_blanks
def correlation(measure: str, r: Floats, pairs: Floats, confidence: float) -> Estimate:
    """Pearson's r with Fisher's limits and the t test of no correlation."""
    r = np.clip(blank_unless(pairs > 3, r), -1, 1)
    margin = normal_multiple(confidence) / np.sqrt(pairs - 3)
    t = r * np.sqrt((pairs - 2) / (1 - r**2))
    p_value = np.maximum(2 * special.stdtr(pairs - 2, -np.abs(t)), SMALLEST_P)
    note = first_reason(
        (pairs <= 3, "Under four pairs."),
        (np.isnan(r), "One of the two does not vary."),
        otherwise=np.array([f"{count:,.0f} pairs." for count in pairs], dtype=object),
    )
    return Estimate(measure, r, "wald", np.tanh(np.arctanh(r) - margin), np.tanh(np.arctanh(r) + margin), p_value, note)

"""The one shape in which every relapse statistic answers."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from surveillance.core.messages import Message
from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.relapse.notes import Notes
from surveillance.methods.tails import SMALLEST_P

Group = Literal["total", "exposed", "unexposed"]
Interval = Literal["wald", "test_based", "exact", "robust", "mantel_haenszel", "bootstrap", "log_log"]

# An empty cell divides by zero on purpose: what is not finite is shown as a blank, beside its note.
allowing_blanks = np.errstate(divide="ignore", invalid="ignore", over="ignore")


@dataclass(frozen=True)
class Estimate:
    """A measure and one kind of interval, for each cell. A single value stands for every cell."""

    measure: str
    value: Floats | float
    interval: Interval | None = None
    lower: Floats | float = np.nan
    upper: Floats | float = np.nan
    p_value: Floats | float = np.nan
    note: Notes | Message | None = None
    group: Group = "total"
    applies: Bools | bool = True  # the cells that get a row


def blank_unless(known: Bools, values: Floats) -> Floats:
    return np.where(known, values, np.nan)


def normal_multiple(confidence: float) -> float:
    """Standard errors either side of an estimate: 1.96 for 0.95."""
    return float(special.ndtri((1 + confidence) / 2))


def two_sided(z: Floats) -> Floats:
    return np.asarray(np.maximum(2 * special.ndtr(-np.abs(z)), SMALLEST_P))


def standard_error(variance: Floats) -> Floats:
    """Blank where the variance is zero or unknown, since an interval of no width would claim certainty."""
    return np.sqrt(blank_unless(np.isfinite(variance) & (variance > 0), variance))


def around_difference(
    measure: str, value: Floats, interval: Interval, variance: Floats, z: float, note: Notes
) -> Estimate:
    error = standard_error(variance)
    lower, upper = value - z * error, value + z * error
    return Estimate(measure, value, interval, lower, upper, two_sided(value / error), note)


def around_ratio(
    measure: str, value: Floats, interval: Interval, log_variance: Floats, z: float, note: Notes
) -> Estimate:
    error = standard_error(log_variance)
    margin = np.exp(z * error)
    p_value = two_sided(np.log(value) / error)
    return Estimate(measure, value, interval, value / margin, value * margin, p_value, note)

"""Kaplan and Meier's curve: the share still free of the next episode, by time since the spell began."""

from dataclasses import dataclass

import numpy as np

from surveillance.methods.arrays import Floats
from surveillance.methods.relapse.estimates import allowing_blanks, blank_unless, normal_multiple


@dataclass(frozen=True)
class Curve:
    """A value for each day that was given."""

    at_risk: Floats
    free: Floats
    lower: Floats
    upper: Floats


@allowing_blanks
def kaplan_meier(events: Floats, leaving: Floats, confidence: float) -> Curve:
    """From each day's events, and the spells last at risk on it less those that join after it, in order of days.

    The limits are Greenwood's on the scale of log(-log), which has none while the curve is at 1 or 0.
    """
    at_risk = np.cumsum(leaving[::-1])[::-1]
    free = np.cumprod(np.where(events > 0, 1 - events / at_risk, 1), dtype=np.float64)
    log_variance = np.cumsum(np.where(events > 0, events / (at_risk * (at_risk - events)), 0))
    power = np.exp(normal_multiple(confidence) * np.sqrt(log_variance) / -np.log(free))
    has_limits = (free > 0) & (free < 1)
    return Curve(at_risk, free, blank_unless(has_limits, free**power), blank_unless(has_limits, free ** (1 / power)))

"""Across orders or strata: one adjusted figure, and a test of whether one figure is enough."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.relapse.arms import FREQUENCY, Arms
from surveillance.methods.relapse.estimates import (
    FEW_EVENTS,
    Estimate,
    allowing_blanks,
    around_difference,
    around_ratio,
    blank_unless,
    first_reason,
    normal_multiple,
    two_sided,
)
from surveillance.methods.relapse.frequency import ROUGH
from surveillance.methods.tails import SMALLEST_P


@dataclass(frozen=True)
class Pools:
    """The pool that each cell belongs to, numbered from 0. Every answer here is one value for each pool."""

    of_cell: Ints
    count: int

    def add(self, values: Floats | float, used: Bools) -> Floats:
        weights = np.where(used, values, 0.0)
        return np.bincount(self.of_cell, weights, minlength=self.count).astype(float)


@allowing_blanks
def mantel_haenszel(arms: Arms, pools: Pools, confidence: float) -> list[Estimate]:
    """The adjusted ratio and difference, with Greenland and Robins's variances and Mantel and Haenszel's test."""
    z = normal_multiple(confidence)
    a, n1, b, n0 = arms.cells
    at_risk, both = n1 + n0, (n1 > 0) & (n0 > 0)
    above, below = pools.add(a * n0 / at_risk, both), pools.add(b * n1 / at_risk, both)
    spread = (a + b) * n1 * n0 / at_risk**2 - (a * b / at_risk if arms.basis == "risk" else 0)
    weight = n1 * n0 / at_risk
    weights = pools.add(weight, both)
    variance = pools.add(weight**2 * (arms.variance("exposed") + arms.variance("unexposed")), both) / weights**2
    p_value = two_sided(pools.add(arms.excess, both) / np.sqrt(pools.add(arms.null_variance, both)))

    empty = [(weights == 0, "No stratum has both arms."), (above + below == 0, "No events where both arms are seen.")]
    rough = (np.minimum(pools.add(a, both), pools.add(b, both)) < FEW_EVENTS, ROUGH)
    log_variance = pools.add(spread, both) / (above * below)
    alike = "Spells do not differ within any stratum and arm."
    ratio_note = first_reason(*empty, (above * below == 0, "An arm has no events."), (log_variance <= 0, alike), rough)
    difference_note = first_reason(*empty, (variance == 0, alike), rough)
    ratio = around_ratio(f"{arms.basis}_ratio", above / below, "mantel_haenszel", log_variance, z, ratio_note)
    difference = around_difference(
        f"{arms.basis}_difference", (above - below) / weights, "mantel_haenszel", variance, z, difference_note
    )
    return [replace(ratio, p_value=p_value), replace(difference, p_value=p_value)]


@allowing_blanks
def frequency_homogeneity(arms: Arms, pools: Pools) -> Estimate:
    """Whether the rate, or the risk, is the same in every cell of a pool."""
    events, at_risk = arms.events(), arms.at_risk()
    robust = arms.robust_variance(arms.gradient()) / arms.frequency() ** 2
    logs, variance = _log_frequency(arms, events, at_risk, _at_an_edge(arms, events, at_risk))
    # A cell counts by what it should have had, so that one with many at risk and no events is not passed over.
    overall = pools.add(events, at_risk > 0) / pools.add(at_risk, at_risk > 0)
    used = np.maximum(events, at_risk * overall[pools.of_cell]) >= FEW_EVENTS
    return _cochran(f"{FREQUENCY[arms.basis]}_homogeneity", logs, np.fmax(variance, robust), used, pools)


@allowing_blanks
def ratio_homogeneity(arms: Arms, pools: Pools) -> Estimate:
    """Whether the exposure's ratio is the same in every cell of a pool."""
    a, n1, b, n0 = arms.cells
    edge = _at_an_edge(arms, a, n1) | _at_an_edge(arms, b, n0)
    (exposed, one), (unexposed, other) = _log_frequency(arms, a, n1, edge), _log_frequency(arms, b, n0, edge)
    # Whichever variance is larger: the robust one runs low in a thin cell, the plain one when persons differ.
    variance = np.fmax(one + other, arms.robust_log_ratio_variance())
    used = (n1 > 0) & (n0 > 0) & (a + b >= FEW_EVENTS)
    return _cochran(f"{arms.basis}_ratio_homogeneity", exposed - unexposed, variance, used, pools)


def _at_an_edge(arms: Arms, events: Floats, at_risk: Floats) -> Bools:
    return np.asarray((events == 0) | ((arms.basis == "risk") & (events == at_risk)))


def _log_frequency(arms: Arms, events: Floats, at_risk: Floats, edge: Bools) -> tuple[Floats, Floats]:
    """The logarithm and its variance. Half an event keeps both finite at an edge."""
    events = events + edge / 2
    if arms.basis == "rate":
        return np.log(events / at_risk), 1 / events
    return np.log(events / (at_risk + edge)), 1 / events - 1 / (at_risk + edge)


def _cochran(measure: str, values: Floats, variance: Floats, used: Bools, pools: Pools) -> Estimate:
    centre = pools.add(values / variance, used) / pools.add(1 / variance, used)
    compared = pools.add(1.0, used)
    q = blank_unless(compared > 1, pools.add((values - centre[pools.of_cell]) ** 2 / variance, used))
    note = first_reason(
        (compared < 2, f"Under two orders or strata have the {FEW_EVENTS} events that a comparison needs."),
        otherwise=np.array([f"Cochran's Q; degrees of freedom: {count - 1:.0f}." for count in compared], dtype=object),
    )
    return Estimate(measure, q, p_value=np.maximum(special.chdtrc(compared - 1, q), SMALLEST_P), note=note)

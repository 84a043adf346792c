"""Across orders or strata: one adjusted figure, and a test of whether one figure is enough."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.relapse import notes
from surveillance.methods.relapse.arms import FREQUENCY, Arms
from surveillance.methods.relapse.estimates import (
    Estimate,
    allowing_blanks,
    around_difference,
    around_ratio,
    blank_unless,
    normal_multiple,
    two_sided,
)
from surveillance.methods.relapse.notes import FEW_EVENTS, first_reason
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
    a, n1, b, n0 = arms.two_by_two
    at_risk = n1 + n0
    add = partial(pools.add, used=(n1 > 0) & (n0 > 0))  # only a cell with both arms compares them

    numerator, denominator = add(a * n0 / at_risk), add(b * n1 / at_risk)
    spread = (a + b) * n1 * n0 / at_risk**2
    if arms.basis == "risk":
        spread = spread - a * b / at_risk
    log_variance = add(spread) / (numerator * denominator)

    weight = n1 * n0 / at_risk
    all_weight = add(weight)
    variance = add(weight**2 * (arms.variance("exposed") + arms.variance("unexposed"))) / all_weight**2

    empty = [
        (all_weight == 0, notes.NO_STRATUM_WITH_BOTH_ARMS),
        (numerator + denominator == 0, notes.NO_EVENTS_WITH_BOTH_ARMS),
    ]
    rough = (np.minimum(add(a), add(b)) < FEW_EVENTS, notes.UNDER_FEW_EVENTS)
    ratio_note = first_reason(
        *empty,
        (numerator * denominator == 0, notes.ARM_WITHOUT_EVENTS),
        (log_variance <= 0, notes.SPELLS_ALIKE_IN_STRATA),
        rough,
    )
    difference_note = first_reason(*empty, (variance == 0, notes.SPELLS_ALIKE_IN_STRATA), rough)

    ratio, difference = numerator / denominator, (numerator - denominator) / all_weight
    estimates = [
        around_ratio(f"{arms.basis}_ratio", ratio, "mantel_haenszel", log_variance, z, ratio_note),
        around_difference(f"{arms.basis}_difference", difference, "mantel_haenszel", variance, z, difference_note),
    ]
    p_value = two_sided(add(arms.excess) / np.sqrt(add(arms.null_variance)))
    return [replace(estimate, p_value=p_value) for estimate in estimates]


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
    a, n1, b, n0 = arms.two_by_two
    edge = _at_an_edge(arms, a, n1) | _at_an_edge(arms, b, n0)
    exposed, exposed_variance = _log_frequency(arms, a, n1, edge)
    unexposed, unexposed_variance = _log_frequency(arms, b, n0, edge)
    # Whichever variance is larger: the robust one runs low in a thin cell, the plain one when persons differ.
    variance = np.fmax(exposed_variance + unexposed_variance, arms.robust_log_ratio_variance())
    used = (n1 > 0) & (n0 > 0) & (a + b >= FEW_EVENTS)
    return _cochran(f"{arms.basis}_ratio_homogeneity", exposed - unexposed, variance, used, pools)


def _at_an_edge(arms: Arms, events: Floats, at_risk: Floats) -> Bools:
    """No events; or for a risk, nothing but events."""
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
    q = pools.add((values - centre[pools.of_cell]) ** 2 / variance, used)
    q = blank_unless(compared > 1, q)
    freedom = compared - 1
    note = first_reason(
        (compared < 2, notes.TOO_FEW_TO_COMPARE),
        otherwise=np.array([notes.cochrans_q(int(each)) for each in freedom], dtype=object),
    )
    return Estimate(measure, q, p_value=np.maximum(special.chdtrc(freedom, q), SMALLEST_P), note=note)

"""Incidence density and cumulative incidence."""

import numpy as np
from scipy import special

from surveillance.methods.relapse import notes
from surveillance.methods.relapse.arms import FREQUENCY, Arms
from surveillance.methods.relapse.estimates import (
    Estimate,
    Group,
    allowing_blanks,
    blank_unless,
    normal_multiple,
    standard_error,
)
from surveillance.methods.relapse.exact import binomial_limits, poisson_limits
from surveillance.methods.relapse.notes import FEW_EVENTS, FEW_PERSONS, Reason, first_reason


@allowing_blanks
def frequencies(arms: Arms, group: Group, confidence: float) -> list[Estimate]:
    """The group's frequency with its robust, Wald and exact intervals."""
    z = normal_multiple(confidence)
    return [_robust(arms, group, z), _wald(arms, group, z), _exact(arms, group, confidence)]


def _robust(arms: Arms, group: Group, z: float) -> Estimate:
    """On the log or logit scale, where the limits cannot leave the measure's range."""
    value, events = arms.frequency(group), arms.events(group)
    margin = z * standard_error(arms.robust_variance(arms.gradient(group)))
    if arms.basis == "rate":
        lower, upper = value * np.exp(-margin / value), value * np.exp(margin / value)
        fewest = events
    else:
        logit, logit_margin = special.logit(value), margin / (value * (1 - value))
        lower, upper = special.expit(logit - logit_margin), special.expit(logit + logit_margin)
        fewest = np.minimum(events, arms.at_risk(group) - events)
    note = first_reason(
        *_no_approximation(arms, group),
        (np.isnan(margin), notes.PERSONS_ALIKE),
        (fewest < FEW_EVENTS, notes.UNDER_FEW_EVENTS),
        (arms.persons[group] < FEW_PERSONS, notes.UNDER_FEW_PERSONS),
    )
    return Estimate(FREQUENCY[arms.basis], value, "robust", lower, upper, note=note, group=group)


def _wald(arms: Arms, group: Group, z: float) -> Estimate:
    value = arms.frequency(group)
    margin = z * standard_error(arms.variance(group))
    lower, upper = np.maximum(value - margin, 0), value + margin
    fewest = arms.events(group)
    if arms.basis == "risk":
        upper = np.minimum(upper, 1)
        # Both limits must themselves leave enough events and non-events.
        fewest = arms.at_risk(group) * np.minimum(lower, 1 - upper)
    note = first_reason(*_no_approximation(arms, group), (fewest < FEW_EVENTS, notes.PREFER_EXACT))
    return Estimate(FREQUENCY[arms.basis], value, "wald", lower, upper, note=note, group=group)


def _exact(arms: Arms, group: Group, confidence: float) -> Estimate:
    value, events, at_risk = arms.frequency(group), arms.events(group), arms.at_risk(group)
    if arms.basis == "rate":
        fewest, most = poisson_limits(events, confidence)
        lower, upper = fewest / at_risk, most / at_risk
    else:
        lower, upper = binomial_limits(events, at_risk, confidence)
    lower, upper = blank_unless(at_risk > 0, lower), blank_unless(at_risk > 0, upper)
    note = first_reason((at_risk == 0, notes.NOT_AT_RISK))
    return Estimate(FREQUENCY[arms.basis], value, "exact", lower, upper, note=note, group=group)


def _no_approximation(arms: Arms, group: Group) -> list[Reason]:
    events, at_risk = arms.events(group), arms.at_risk(group)
    return [
        (at_risk == 0, notes.NOT_AT_RISK),
        (events == 0, notes.NO_EVENTS_SO_EXACT),
        ((arms.basis == "risk") & (events == at_risk), notes.ALL_EVENTS_SO_EXACT),
    ]

"""Incidence density and cumulative incidence."""

from functools import partial

import numpy as np
from scipy import special

from surveillance.methods.relapse.arms import FEW_PERSONS, FREQUENCY, Arms
from surveillance.methods.relapse.estimates import (
    FEW_EVENTS,
    Estimate,
    Group,
    allowing_blanks,
    blank_unless,
    first_reason,
    normal_multiple,
    standard_error,
)
from surveillance.methods.relapse.exact import binomial_limits, poisson_limits

NOT_AT_RISK = "Nobody was at risk."
ALL_ALIKE = "Persons do not differ, so there is no spread to estimate."
UNDER_FEW_PERSONS = f"Under {FEW_PERSONS} persons: the interval may be too narrow."
ROUGH = f"Under {FEW_EVENTS} events or non-events: the approximation is rough."


@allowing_blanks
def frequencies(arms: Arms, group: Group, confidence: float) -> list[Estimate]:
    """The group's frequency with its robust, Wald and exact intervals."""
    z, is_risk = normal_multiple(confidence), arms.basis == "risk"
    events, at_risk, value = arms.events(group), arms.at_risk(group), arms.frequency(group)
    estimate = partial(Estimate, FREQUENCY[arms.basis], value, group=group)
    undefined = [
        (at_risk == 0, NOT_AT_RISK),
        (events == 0, "No events: only the exact interval applies."),
        (is_risk & (events == at_risk), "Every spell ended in an event: only the exact interval applies."),
    ]

    margin = z * standard_error(arms.variance(group))
    lower, upper = np.maximum(value - margin, 0), np.minimum(value + margin, 1 if is_risk else np.inf)
    # For a risk, both limits must themselves leave enough events and non-events.
    rough = at_risk * np.minimum(lower, 1 - upper) < FEW_EVENTS if is_risk else events < FEW_EVENTS
    wald_note = "Too few events or non-events for this approximation: prefer the exact interval."
    wald = estimate("wald", lower, upper, note=first_reason(*undefined, (rough, wald_note)))

    # On the log or logit scale, where the limits cannot leave the measure's range.
    margin = z * standard_error(arms.robust_variance(arms.gradient(group)))
    if is_risk:
        lower, upper = (special.expit(special.logit(value) + side * margin / (value * (1 - value))) for side in (-1, 1))
    else:
        lower, upper = (value * np.exp(side * margin / value) for side in (-1, 1))
    note = first_reason(
        *undefined,
        (np.isnan(margin), ALL_ALIKE),
        ((np.minimum(events, at_risk - events) if is_risk else events) < FEW_EVENTS, ROUGH),
        (arms.persons[group] < FEW_PERSONS, UNDER_FEW_PERSONS),
    )
    robust = estimate("robust", lower, upper, note=note)

    if is_risk:
        lower, upper = binomial_limits(events, at_risk, confidence)
    else:
        lower, upper = (limit / at_risk for limit in poisson_limits(events, confidence))
    lower, upper = blank_unless(at_risk > 0, lower), blank_unless(at_risk > 0, upper)
    return [robust, wald, estimate("exact", lower, upper, note=first_reason(undefined[0]))]

"""What an exposure does: ratios and differences of rates or risks, and their tests."""

import numpy as np

from surveillance.methods.arrays import Bools
from surveillance.methods.relapse.arms import FEW_PERSONS, Arms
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
from surveillance.methods.relapse.exact import binomial_limits, exact_tests
from surveillance.methods.relapse.fractions import fractions
from surveillance.methods.relapse.frequency import ALL_ALIKE, NOT_AT_RISK, ROUGH, UNDER_FEW_PERSONS

Reasons = list[tuple[Bools, str]]


@allowing_blanks
def associations(arms: Arms, confidence: float) -> list[Estimate]:
    """The exposed against the unexposed, by every interval that takes no resampling."""
    z = normal_multiple(confidence)
    chi = arms.excess / np.sqrt(arms.null_variance)
    upper_tail, both_tails = exact_tests(arms)
    ratio = arms.frequency("exposed") / arms.frequency("unexposed")
    difference = arms.frequency("exposed") - arms.frequency("unexposed")
    ratio_name, difference_name = f"{arms.basis}_ratio", f"{arms.basis}_difference"

    empty, no_ratio, rough = _nothing_to_compare(arms), _no_ratio(arms), _rough(arms)
    no_chi = [*empty, (np.isnan(chi), "Every spell ended in an event.")]
    no_spread = [
        (arms.variance("exposed") + arms.variance("unexposed") == 0, "Spells do not differ within either arm.")
    ]
    fewest = np.minimum(arms.persons["exposed"], arms.persons["unexposed"])
    lone = [(fewest < 2, "An arm has only one person, so there is no spread to estimate.")]
    few = [*rough, (fewest < FEW_PERSONS, UNDER_FEW_PERSONS)]
    level = (chi == 0, "The arms are equal, and a test-based interval is undefined when chi is 0.")
    stretch = blank_unless(chi != 0, z / np.abs(chi))

    robust = blank_unless(fewest > 1, arms.robust_log_ratio_variance())
    wald = sum(arms.variance(arm) / arms.frequency(arm) ** 2 for arm in ("exposed", "unexposed"))
    log_ratio = blank_unless(np.isfinite(np.log(ratio)), np.log(ratio))
    ratios = [
        around_ratio(
            ratio_name, ratio, "robust", robust, z, first_reason(*no_ratio, *lone, (np.isnan(robust), ALL_ALIKE), *few)
        ),
        around_ratio(ratio_name, ratio, "wald", np.asarray(wald), z, first_reason(*no_ratio, *no_spread, *rough)),
        Estimate(
            ratio_name,
            ratio,
            "test_based",
            np.exp(log_ratio - np.abs(log_ratio) * stretch),
            np.exp(log_ratio + np.abs(log_ratio) * stretch),
            two_sided(chi),
            first_reason(*no_ratio, *no_chi, level, *rough),
        ),
    ]

    robust = blank_unless(fewest > 1, arms.robust_variance(arms.gradient("exposed") - arms.gradient("unexposed")))
    wald = arms.variance("exposed") + arms.variance("unexposed")
    robust_note = first_reason(*empty, *lone, (np.isnan(robust), ALL_ALIKE), *few)
    differences = [
        around_difference(difference_name, difference, "robust", robust, z, robust_note),
        around_difference(difference_name, difference, "wald", wald, z, first_reason(*empty, *no_spread, *rough)),
        Estimate(
            difference_name,
            difference,
            "test_based",
            difference - np.abs(difference) * stretch,
            difference + np.abs(difference) * stretch,
            two_sided(chi),
            first_reason(*no_chi, level, *rough),
        ),
    ]

    a, n1, b, n0 = arms.cells
    if arms.basis == "rate":
        shares = binomial_limits(a, a + b, confidence)
        lower, upper = (blank_unless(~np.isnan(both_tails), share / (1 - share) * n0 / n1) for share in shares)
        note = first_reason(*empty, (b == 0, "No unexposed events: the ratio has no upper limit."))
        ratios.append(Estimate(ratio_name, ratio, "exact", lower, upper, both_tails, note))
        fisher = []
    else:
        note = first_reason(*empty, otherwise="Fisher's test, which gives no limits for a ratio of risks.")
        fisher = [Estimate(ratio_name, ratio, "exact", p_value=both_tails, note=note)]

    tests = [
        Estimate(f"{arms.basis}_chi", chi, p_value=two_sided(chi), note=first_reason(*no_chi, *rough)),
        Estimate(f"{arms.basis}_exact_upper_tail", a, p_value=upper_tail, note=first_reason(*empty)),
    ]
    return [*ratios, *fisher, *differences, *tests, *fractions(arms, ratios, z / chi)]


def _nothing_to_compare(arms: Arms) -> Reasons:
    a, n1, b, n0 = arms.cells
    return [
        (n1 + n0 == 0, NOT_AT_RISK),
        (n1 == 0, "Nobody was at risk while exposed."),
        (n0 == 0, "Nobody was at risk while unexposed."),
        (a + b == 0, "No events."),
    ]


def _no_ratio(arms: Arms) -> Reasons:
    return [
        *_nothing_to_compare(arms),
        (arms.events("unexposed") == 0, "No unexposed events: only the exact method applies."),
        (arms.events("exposed") == 0, "No exposed events: only the exact method applies."),
    ]


def _rough(arms: Arms) -> Reasons:
    a, n1, b, n0 = arms.cells
    counts = [a, b, n1 - a, n0 - b] if arms.basis == "risk" else [a, b]
    return [(np.min(counts, axis=0) < FEW_EVENTS, ROUGH)]

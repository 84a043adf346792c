"""What an exposure does: ratios and differences of rates or risks, and their tests."""

import numpy as np

from surveillance.methods.arrays import Floats
from surveillance.methods.relapse import notes
from surveillance.methods.relapse.arms import ARMS, Arms
from surveillance.methods.relapse.estimates import (
    Estimate,
    allowing_blanks,
    around_difference,
    around_ratio,
    blank_unless,
    normal_multiple,
    two_sided,
)
from surveillance.methods.relapse.exact import binomial_limits, exact_tests
from surveillance.methods.relapse.fractions import fractions
from surveillance.methods.relapse.notes import FEW_EVENTS, FEW_PERSONS, Reason, first_reason


@allowing_blanks
def associations(arms: Arms, confidence: float) -> list[Estimate]:
    """The exposed against the unexposed, by every interval that takes no resampling."""
    z = normal_multiple(confidence)
    upper_tail, both_tails = exact_tests(arms)
    ratios = _ratios(arms, z)
    if arms.basis == "rate":
        exact = _exact_rate_ratio(arms, both_tails, confidence)
        ratios_with_limits = [*ratios, exact]
    else:
        note = first_reason(*_nothing_to_compare(arms), otherwise=notes.FISHERS_TEST)
        exact = Estimate("risk_ratio", arms.ratio, "exact", p_value=both_tails, note=note)
        ratios_with_limits = ratios
    return [
        *ratios,
        exact,
        *_differences(arms, z),
        *_tests(arms, upper_tail),
        *fractions(arms, ratios_with_limits, z),
    ]


def _ratios(arms: Arms, z: float) -> list[Estimate]:
    measure, ratio = f"{arms.basis}_ratio", arms.ratio
    no_ratio = [
        *_nothing_to_compare(arms),
        (arms.events("unexposed") == 0, notes.NO_UNEXPOSED_EVENTS),
        (arms.events("exposed") == 0, notes.NO_EXPOSED_EVENTS),
    ]

    variance = blank_unless(arms.persons_in_smaller_arm > 1, arms.robust_log_ratio_variance())
    note = first_reason(*no_ratio, *_against_robust(arms, variance))
    robust = around_ratio(measure, ratio, "robust", variance, z, note)

    exposed, unexposed = (arms.variance(arm) / arms.frequency(arm) ** 2 for arm in ARMS)
    note = first_reason(*no_ratio, *_against_wald(arms))
    wald = around_ratio(measure, ratio, "wald", exposed + unexposed, z, note)

    log_ratio = blank_unless(np.isfinite(np.log(ratio)), np.log(ratio))
    lower, upper = np.exp(_test_based_limits(log_ratio, arms.chi, z))
    note = first_reason(*no_ratio, *_against_test_based(arms))
    test_based = Estimate(measure, ratio, "test_based", lower, upper, two_sided(arms.chi), note)
    return [robust, wald, test_based]


def _exact_rate_ratio(arms: Arms, p_value: Floats, confidence: float) -> Estimate:
    """From the limits of the share of events that are exposed."""
    a, n1, b, n0 = arms.two_by_two
    shares = binomial_limits(a, a + b, confidence)
    lower, upper = (blank_unless(~np.isnan(p_value), share / (1 - share) * n0 / n1) for share in shares)
    note = first_reason(*_nothing_to_compare(arms), (b == 0, notes.NO_UPPER_LIMIT))
    return Estimate("rate_ratio", arms.ratio, "exact", lower, upper, p_value, note)


def _differences(arms: Arms, z: float) -> list[Estimate]:
    measure, difference = f"{arms.basis}_difference", arms.difference
    empty = _nothing_to_compare(arms)

    gradient = arms.gradient("exposed") - arms.gradient("unexposed")
    variance = blank_unless(arms.persons_in_smaller_arm > 1, arms.robust_variance(gradient))
    note = first_reason(*empty, *_against_robust(arms, variance))
    robust = around_difference(measure, difference, "robust", variance, z, note)

    variance = arms.variance("exposed") + arms.variance("unexposed")
    note = first_reason(*empty, *_against_wald(arms))
    wald = around_difference(measure, difference, "wald", variance, z, note)

    lower, upper = _test_based_limits(difference, arms.chi, z)
    note = first_reason(*empty, *_against_test_based(arms))
    test_based = Estimate(measure, difference, "test_based", lower, upper, two_sided(arms.chi), note)
    return [robust, wald, test_based]


def _test_based_limits(value: Floats, chi: Floats, z: float) -> tuple[Floats, Floats]:
    """Miettinen's: the value is taken to lie chi standard errors from 0."""
    margin = np.abs(value) * blank_unless(chi != 0, z / np.abs(chi))
    return value - margin, value + margin


def _tests(arms: Arms, upper_tail: Floats) -> list[Estimate]:
    empty, chi = _nothing_to_compare(arms), arms.chi
    chi_note = first_reason(*empty, (np.isnan(chi), notes.ALL_EVENTS), _rough(arms))
    exposed_events, _, _, _ = arms.two_by_two
    return [
        Estimate(f"{arms.basis}_chi", chi, p_value=two_sided(chi), note=chi_note),
        Estimate(f"{arms.basis}_exact_upper_tail", exposed_events, p_value=upper_tail, note=first_reason(*empty)),
    ]


def _nothing_to_compare(arms: Arms) -> list[Reason]:
    a, n1, b, n0 = arms.two_by_two
    return [
        (n1 + n0 == 0, notes.NOT_AT_RISK),
        (n1 == 0, notes.NOBODY_EXPOSED),
        (n0 == 0, notes.NOBODY_UNEXPOSED),
        (a + b == 0, notes.NO_EVENTS),
    ]


def _against_robust(arms: Arms, variance: Floats) -> list[Reason]:
    return [
        (arms.persons_in_smaller_arm < 2, notes.ONE_PERSON),
        (np.isnan(variance), notes.PERSONS_ALIKE),
        _rough(arms),
        (arms.persons_in_smaller_arm < FEW_PERSONS, notes.UNDER_FEW_PERSONS),
    ]


def _against_wald(arms: Arms) -> list[Reason]:
    variance = arms.variance("exposed") + arms.variance("unexposed")
    return [(variance == 0, notes.SPELLS_ALIKE), _rough(arms)]


def _against_test_based(arms: Arms) -> list[Reason]:
    return [(np.isnan(arms.chi), notes.ALL_EVENTS), (arms.chi == 0, notes.ARMS_EQUAL), _rough(arms)]


def _rough(arms: Arms) -> Reason:
    a, n1, b, n0 = arms.two_by_two
    counts = [a, b]
    if arms.basis == "risk":
        counts += [n1 - a, n0 - b]
    return np.min(counts, axis=0) < FEW_EVENTS, notes.UNDER_FEW_EVENTS

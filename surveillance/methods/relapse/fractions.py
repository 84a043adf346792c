"""The share of events that an exposure causes or prevents, among the exposed and in total."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.relapse import notes
from surveillance.methods.relapse.arms import Arms, Basis
from surveillance.methods.relapse.estimates import Estimate, blank_unless
from surveillance.methods.relapse.notes import first_reason


@dataclass(frozen=True)
class Fraction:
    kind: Literal["attributable", "prevented"]
    among: Literal["exposed", "total"]

    def measure(self, basis: Basis) -> str:
        name = f"{self.kind}_fraction_{self.among}"
        return f"rate_{name}" if basis == "rate" else name

    def applies(self, arms: Arms) -> Bools:
        """Attributable fractions are for a ratio of 1 or more, and prevented ones for the rest."""
        protects = arms.excess < 0
        return protects if self.kind == "prevented" else ~protects

    def value(self, totals: Floats) -> Floats:
        """Whichever way the effect runs. The last axis of `totals` is as in `Arms`."""
        a, n1, b, n0 = np.moveaxis(totals, -1, 0)
        unexposed = b / n0
        frequency = a / n1
        if self.among == "total":
            frequency = blank_unless(n1 > 0, (a + b) / (n1 + n0))
        if self.kind == "attributable":
            return np.asarray(1 - unexposed / frequency)
        return np.asarray(1 - frequency / unexposed)

    def at_ratio(self, ratio: Floats, share: Floats) -> Floats:
        """What it would be at another ratio, with the share of events that are exposed held fixed."""
        match self.kind, self.among:
            case "attributable", "exposed":
                return 1 - 1 / ratio
            case "attributable", "total":
                return share * (1 - 1 / ratio)
            case "prevented", "exposed":
                return 1 - ratio
        prevented = share * (1 - ratio)
        return blank_unless(share > 0, prevented / (prevented + ratio))


FRACTIONS = (
    Fraction("attributable", "exposed"),
    Fraction("attributable", "total"),
    Fraction("prevented", "exposed"),
    Fraction("prevented", "total"),
)


def fractions(arms: Arms, ratios: list[Estimate], z: float) -> list[Estimate]:
    """Each fraction, with each kind of interval that the ratio has."""
    estimates = []
    for fraction in FRACTIONS:
        measure, value = fraction.measure(arms.basis), fraction.value(arms.totals)
        for ratio in ratios:
            if ratio.interval == "test_based":
                lower, upper = _test_based_limits(value, ratio, np.abs(z / arms.chi))
            else:
                lower, upper = _limits_from_ratio(fraction, ratio, arms)
            ratio_note = np.asarray(ratio.note)
            unexplained = np.isnan(lower + upper) & ~ratio_note.astype(bool)
            note = first_reason((unexplained, notes.NO_LIMITS_OF_FRACTION), otherwise=ratio_note)
            estimate = replace(ratio, measure=measure, value=value, lower=lower, upper=upper, note=note)
            estimates.append(replace(estimate, applies=fraction.applies(arms)))
    return estimates


def _test_based_limits(value: Floats, ratio: Estimate, margin: Floats) -> tuple[Floats, Floats]:
    known = np.isfinite(ratio.lower)
    lower = 1 - (1 - value) ** (1 - margin)
    upper = 1 - (1 - value) ** (1 + margin)
    return blank_unless(known, lower), blank_unless(known, upper)


def _limits_from_ratio(fraction: Fraction, ratio: Estimate, arms: Arms) -> tuple[Floats, Floats]:
    share = arms.events("exposed") / arms.events()
    at_lower = fraction.at_ratio(np.asarray(ratio.lower), share)
    at_upper = fraction.at_ratio(np.asarray(ratio.upper), share)
    if fraction.kind == "prevented":  # which falls as the ratio rises
        return at_upper, at_lower
    return at_lower, at_upper

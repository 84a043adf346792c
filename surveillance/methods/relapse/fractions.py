"""The share of events that an exposure causes or prevents, among the exposed and in total."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from surveillance.methods.arrays import Floats
from surveillance.methods.relapse.arms import Arms, Basis
from surveillance.methods.relapse.estimates import Estimate, blank_unless


def fraction_values(basis: Basis, totals: Floats) -> dict[str, Floats]:
    """All four fractions, whichever way the effect runs. The last axis of `totals` is as in `Arms`."""
    a, n1, b, n0 = np.moveaxis(totals, -1, 0)
    exposed, unexposed = a / n1, b / n0
    overall = blank_unless(n1 > 0, (a + b) / (n1 + n0))
    prefix = "rate_" if basis == "rate" else ""
    return {
        f"{prefix}attributable_fraction_exposed": 1 - unexposed / exposed,
        f"{prefix}attributable_fraction_total": 1 - unexposed / overall,
        f"{prefix}prevented_fraction_exposed": 1 - exposed / unexposed,
        f"{prefix}prevented_fraction_total": 1 - overall / unexposed,
    }


def fractions(arms: Arms, ratios: list[Estimate], stretch: Floats) -> list[Estimate]:
    """Attributable fractions where the ratio is 1 or more, else prevented ones. `stretch` is z / chi."""
    share = arms.events("exposed") / arms.events()
    # Each fraction as a function of the ratio, with the share of events that are exposed held fixed.
    from_ratio: list[Callable[[Floats], Floats]] = [
        lambda ratio: 1 - 1 / ratio,
        lambda ratio: share * (1 - 1 / ratio),
        lambda ratio: 1 - ratio,
        lambda ratio: blank_unless(share > 0, share * (1 - ratio) / (share * (1 - ratio) + ratio)),
    ]
    protects = arms.excess < 0
    found = []
    for (measure, value), convert in zip(fraction_values(arms.basis, arms.totals).items(), from_ratio, strict=True):
        prevented = "prevented" in measure
        for ratio in ratios:
            if ratio.interval == "test_based":
                ends = [1 - (1 - value) ** (1 + side * np.abs(stretch)) for side in (-1, 1)]
                lower, upper = (blank_unless(np.isfinite(ratio.lower), end) for end in ends)
            else:
                lower, upper = (convert(np.asarray(end)) for end in (ratio.lower, ratio.upper))
                lower, upper = (upper, lower) if prevented else (lower, upper)
            unexplained = np.isnan(lower + upper) & np.equal(np.asarray(ratio.note), np.asarray(None))
            note = np.where(unexplained, "No exposed events to take limits from.", np.asarray(ratio.note))
            applies = protects == prevented
            found.append(
                replace(ratio, measure=measure, value=value, lower=lower, upper=upper, note=note, applies=applies)
            )
    return found

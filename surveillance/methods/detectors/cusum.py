"""Cusum: add up each period's excess, so that a slow rise is seen."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from surveillance.core.options import Options
from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.detectors.cusum_design import SLACK, SMALLEST, STANDARDISED_FROM, Design, design
from surveillance.methods.series import Expectation, Series, Verdicts, levels, texts
from surveillance.methods.tails import SMALLEST_P, count_tail


class CusumOptions(Options):
    k: float | None = Field(None, ge=SMALLEST, description="The reference value K. Designed when not set.")
    h: float | None = Field(None, ge=SMALLEST, description="Alert when the sum passes this. Designed when not set.")
    run_length: float | None = Field(
        None, gt=1, le=1e6, description="The mean number of periods to a false alarm that h is designed for (500)."
    )
    initial: float = Field(0, ge=0, description="The sum before the first period.")
    variant: Literal["standard", "epidat"] = Field("standard", description="Epidat's sum never falls.")


@dataclass(frozen=True)
class _Limits:
    """For each cell: a period adds (O - reference) / scale to the sum, which may reach h."""

    reference: Floats
    scale: Floats
    h: Floats
    which: Ints
    designs: list[Design]


def cusum(series: Series, baseline: Expectation, options: CusumOptions) -> Verdicts:
    first = series.run_up_start
    observed, baseline = series.observed[:, first:], baseline[first:]
    known = ~np.isnan(observed + baseline.expected)
    limits = _limits(baseline, options)
    excess = (observed - limits.reference) / limits.scale
    if options.variant == "epidat":
        excess = np.maximum(excess, 0.0)

    before, sums = np.empty_like(excess), np.empty_like(excess)
    carried, its_h = np.full(len(excess), options.initial), np.full(len(excess), np.nan)
    for t in range(excess.shape[1]):
        h = limits.h[:, t]
        before[:, t] = np.where(np.isnan(its_h), carried, carried * (h / its_h))
        sums[:, t] = np.round(np.maximum(before[:, t] + excess[:, t], 0.0), 12)
        alarm = (sums[:, t] > h + SLACK) & (observed[:, t] >= baseline.min_cases[:, t])
        # A sum that passes h with too few cases to alert waits there.
        carried = np.where(known[:, t], np.where(alarm, 0.0, np.minimum(sums[:, t], h)), carried)
        its_h = np.where(known[:, t], h, its_h)

    assessed = slice(series.first_assessed - first, None)
    now, observed, sums, h = baseline[assessed], observed[:, assessed], sums[:, assessed], limits.h[:, assessed]
    room = limits.reference[:, assessed] + limits.scale[:, assessed] * (h + SLACK - before[:, assessed])
    return Verdicts(
        expected=now.expected,
        statistic=sums,
        threshold=h,
        p_value=np.full(sums.shape, np.nan),
        level=levels((sums > h + SLACK) & (observed >= now.min_cases)),
        reason=texts(sums.shape),
        chance=_chance(sums, now, limits, assessed),
        upper=np.maximum(np.floor(room), now.min_cases - 1),
    )


def _limits(baseline: Expectation, options: CusumOptions) -> _Limits:
    expected = np.maximum(np.nan_to_num(baseline.expected, nan=1.0), 1e-3)
    cells, which = np.unique(_design_point(expected, baseline, options), return_inverse=True)
    designs = [
        design(cell.real, cell.imag, options.k, options.h, options.run_length, options.variant == "standard")
        for cell in cells.tolist()
    ]
    k, h, standardised = np.array([(each.k, each.h, each.standardised) for each in designs])[which].transpose(2, 0, 1)
    scale = np.where(standardised, np.sqrt(baseline.dispersion * expected), 1.0)
    return _Limits(np.where(standardised, expected + k * scale, k), scale, h, which, designs)


def _design_point(expected: Floats, baseline: Expectation, options: CusumOptions) -> NDArray[np.complex128]:
    """E and its dispersion, rounded so that many cells share a design, as one complex number.

    A given E keeps three digits. An estimated one moves by far less than its own error.
    """
    unit = 10.0 ** (2 - np.floor(np.log10(expected)))
    given = np.round(expected * unit) / unit
    dispersion = 1.2 ** np.round(np.log(baseline.dispersion) / np.log(1.2))
    small = dispersion * (np.maximum(np.round(np.sqrt(expected / dispersion) * 25), 1) / 25) ** 2
    line = np.maximum(STANDARDISED_FROM * dispersion, (options.k or 0) + SLACK)
    large = line * 2 ** np.round(np.log2(expected / line))
    rounded = np.where(baseline.estimated, np.where(expected < line, small, large), given)
    # Rounding must not carry E over the line between the sum of cases and the standardised sum.
    rounded = np.where(expected < line, np.minimum(rounded, line - 2 * SLACK), np.maximum(rounded, line))
    return np.asarray(rounded + 1j * dispersion)


def _chance(sums: Floats, now: Expectation, limits: _Limits, assessed: slice) -> Floats:
    """How often chance takes the sum this high. Beyond the design's table it falls off as one count's tail does."""
    which = limits.which[:, assessed]
    lengths = np.array([len(each.chances) for each in limits.designs])
    step = np.array([each.step for each in limits.designs])[which]
    steps = np.round(np.nan_to_num(sums) / step)
    tabled = np.minimum(steps, lengths[which] - 1)
    table = np.concatenate([each.chances for each in limits.designs])
    chance = table[(np.cumsum(lengths) - lengths)[which] + tabled.astype(np.int64)]

    far = steps > tabled
    reference, scale = limits.reference[:, assessed][far], (limits.scale[:, assessed] * step)[far]
    edge, here = (
        count_tail(reference + scale * height[far], now.expected[far], now.dispersion[far])
        for height in (tabled, steps)
    )
    chance[far] *= here / edge
    return np.asarray(np.clip(chance, SMALLEST_P, 1.0))

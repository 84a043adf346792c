"""Cusum: add up each period's excess, so that a slow rise is seen."""

from dataclasses import dataclass
from threading import Lock
from typing import Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.detectors.cusum_design import SLACK, SMALLEST, STANDARDISED_FROM, CusumDesign, design
from surveillance.methods.entries import Detector
from surveillance.methods.series import Expectation, Series, Verdicts, levels, reasons
from surveillance.methods.tails import SMALLEST_P, count_tail

_DESIGNING = Lock()  # designs are remembered, and threads in step would each work out the same ones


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
    """The cell's place in `designs`."""
    designs: list[CusumDesign]

    def __getitem__(self, columns: slice) -> "_Limits":
        at = np.s_[:, columns]
        return _Limits(self.reference[at], self.scale[at], self.h[at], self.which[at], self.designs)


def cusum(series: Series, baseline: Expectation, options: CusumOptions) -> Verdicts:
    first = series.run_up_start
    observed = series.observed[:, first:]
    baseline = baseline[first:]
    limits = _limits(baseline, options)
    before, sums = _running_sums(observed, baseline, limits, options)

    assessed = slice(series.first_assessed - first, None)
    now = baseline[assessed]
    limits = limits[assessed]
    observed, before, sums = observed[:, assessed], before[:, assessed], sums[:, assessed]
    room = limits.reference + limits.scale * (limits.h + SLACK - before)
    return Verdicts(
        expected=now.expected,
        statistic=sums,
        threshold=limits.h,
        p_value=np.full(sums.shape, np.nan),
        level=levels((sums > limits.h + SLACK) & (observed >= now.min_cases)),
        reason=reasons(sums.shape),
        chance=_chance(sums, now, limits),
        upper=np.maximum(np.floor(room), now.min_cases - 1),
    )


def _running_sums(
    observed: Floats, baseline: Expectation, limits: _Limits, options: CusumOptions
) -> tuple[Floats, Floats]:
    """The sum before each period, and after it."""
    known = ~np.isnan(observed + baseline.expected)
    excess = (observed - limits.reference) / limits.scale
    if options.variant == "epidat":
        excess = np.maximum(excess, 0.0)

    before, after = np.empty_like(excess), np.empty_like(excess)
    carried = np.full(len(excess), options.initial)
    last_h = np.full(len(excess), np.nan)
    for t in range(excess.shape[1]):
        h = limits.h[:, t]
        # When h changes, the sum keeps its share of it.
        before[:, t] = np.where(np.isnan(last_h), carried, carried * (h / last_h))
        after[:, t] = np.round(np.maximum(before[:, t] + excess[:, t], 0.0), 12)
        alarm = (after[:, t] > h + SLACK) & (observed[:, t] >= baseline.min_cases[:, t])
        # A sum that passes h with too few cases to alert waits there.
        left = np.where(alarm, 0.0, np.minimum(after[:, t], h))
        carried = np.where(known[:, t], left, carried)
        last_h = np.where(known[:, t], h, last_h)
    return before, after


def _limits(baseline: Expectation, options: CusumOptions) -> _Limits:
    import pandas as pd  # every command that reads the settings imports this module

    expected = np.maximum(np.nan_to_num(baseline.expected, nan=1.0), 1e-3)
    places, points = pd.factorize(_design_point(expected, baseline, options).ravel())
    which = places.reshape(expected.shape)
    falls = options.variant == "standard"
    with _DESIGNING:
        designs = [
            design(point.real, point.imag, options.k, options.h, options.run_length, falls) for point in points.tolist()
        ]
    k = np.array([each.k for each in designs], dtype=np.float64)[which]
    h = np.array([each.h for each in designs], dtype=np.float64)[which]
    standardised = np.array([each.standardised for each in designs])[which]

    scale = np.where(standardised, np.sqrt(baseline.dispersion * expected), 1.0)
    reference = np.where(standardised, expected + k * scale, k)
    return _Limits(reference, scale, h, which, designs)


def _design_point(expected: Floats, baseline: Expectation, options: CusumOptions) -> NDArray[np.complex128]:
    """E and its dispersion, rounded so that many cells share a design.

    They are one complex number, because pandas finds distinct numbers far faster than distinct pairs.
    """
    dispersion = 1.2 ** np.round(np.log(baseline.dispersion) / np.log(1.2))
    # The line between the sum of cases and the standardised sum.
    line = np.maximum(STANDARDISED_FROM * dispersion, (options.k or 0) + SLACK)
    is_small = expected < line

    # A given E keeps three digits. An estimated one moves by far less than its own error.
    unit = 10.0 ** (2 - np.floor(np.log10(expected)))
    given = np.round(expected * unit) / unit
    root = np.maximum(np.round(np.sqrt(expected / dispersion) * 25), 1) / 25
    estimated = np.where(is_small, dispersion * root**2, line * 2 ** np.round(np.log2(expected / line)))
    rounded = np.where(baseline.estimated, estimated, given)

    # Rounding must not carry E over the line.
    rounded = np.where(is_small, np.minimum(rounded, line - 2 * SLACK), np.maximum(rounded, line))
    return np.asarray(rounded + 1j * dispersion)


def _chance(sums: Floats, now: Expectation, limits: _Limits) -> Floats:
    """How often chance takes the sum this high."""
    # The designs' tables, end to end.
    table = np.concatenate([each.chances for each in limits.designs])
    lengths = np.array([len(each.chances) for each in limits.designs])
    offsets = np.cumsum(lengths) - lengths

    step = np.array([each.step for each in limits.designs])[limits.which]
    steps = np.round(np.nan_to_num(sums) / step)
    tabled = np.minimum(steps, lengths[limits.which] - 1)
    chance = table[offsets[limits.which] + tabled.astype(np.int64)]

    # Beyond its table, the chance falls off as one count's tail does.
    far = steps > tabled

    def tail_at(height: Floats) -> Floats:
        count = limits.reference[far] + (limits.scale * step)[far] * height[far]
        return count_tail(count, now.expected[far], now.dispersion[far])

    chance[far] *= tail_at(steps) / tail_at(tabled)
    return np.asarray(np.clip(chance, SMALLEST_P, 1.0))


DETECTOR = Detector(
    title=Message("cusum_method_title", "Cusum"),
    help="A slow, lasting rise.",
    options=CusumOptions,
    judge=cusum,
    cumulative=True,
    gradual=True,
)

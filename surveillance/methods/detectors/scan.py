"""Scan (Naus, 1982): do the latest periods together hold more cases than a year of such windows would show?"""

import numpy as np
from pydantic import Field
from scipy import special

from surveillance.core.options import Options
from surveillance.methods.arrays import Floats
from surveillance.methods.naus import naus_tail
from surveillance.methods.periods import PERIODS_PER_YEAR
from surveillance.methods.series import Expectation, Series, Verdicts, levels, texts
from surveillance.methods.tails import count_tail, highest_quiet_count, tail_guess

FEWEST_WINDOWS = 3


class ScanOptions(Options):
    window: int = Field(2, ge=1, le=365, description="How many periods, ending with the assessed one, are added up.")
    alpha: float = Field(0.05, gt=0, lt=1, description="The chance of a false alert in a year.")


def scan(series: Series, baseline: Expectation, options: ScanOptions) -> Verdicts:
    observed, now = series.observed[:, series.assessed], baseline[series.assessed]
    known = ~np.isnan(series.observed + baseline.expected)

    def in_window(values: Floats | float) -> Floats:
        padded = np.pad(np.where(known, values, 0.0), ((0, 0), (options.window - 1, 0)))[:, series.assessed]
        windows = np.lib.stride_tricks.sliding_window_view(padded, options.window, axis=1)
        return np.asarray(sum(np.moveaxis(windows, -1, 0)))

    cases = in_window(series.observed)
    psi = np.where(known[:, series.assessed], in_window(baseline.expected), np.nan)
    phi = np.divide(in_window(baseline.dispersion * baseline.expected), psi, out=np.ones_like(psi), where=psi > 0)
    windows = max(FEWEST_WINDOWS, PERIODS_PER_YEAR[series.period] / options.window)

    # A sliding window has about z squared separate tries in each width; the search corrects the guess.
    guess = tail_guess(options.alpha / windows / float(special.ndtri(options.alpha / windows)) ** 2 * 2, psi, phi)
    limit = highest_quiet_count(lambda k, at: naus_tail(k / phi[at], psi[at] / phi[at], windows) < options.alpha, guess)
    # An old peak never alerts again: the period must itself be above its expected count.
    upper = np.maximum(limit - (cases - observed), np.maximum(np.floor(now.expected), now.min_cases - 1))

    reason = texts(observed.shape)
    reason[in_window(1.0) < options.window] = "part of the window is unknown, and was left out"
    reason[(cases > limit) & (observed <= now.expected)] = "the window's excess lies in earlier periods"
    return Verdicts(
        expected=now.expected,
        statistic=cases,
        threshold=limit,
        p_value=naus_tail(cases / phi, psi / phi, windows),
        level=levels(observed > upper),
        reason=reason,
        chance=count_tail(cases, psi, phi),
        upper=upper,
    )

"""The mean of the latest periods, after a gap that keeps a starting outbreak out of it."""

from math import ceil

import numpy as np
from pydantic import Field

from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.methods.baselines.reference import fit_without_outbreak, gather, highest_stretch
from surveillance.methods.entries import Baseline
from surveillance.methods.periods import Period
from surveillance.methods.series import Expectation, Series

USUAL_PERIODS: dict[Period, int] = {"day": 28, "week": 12, "4-weeks": 13, "month": 12, "year": 5}
USUAL_GAP: dict[Period, int] = {"day": 2, "week": 2, "4-weeks": 1, "month": 1, "year": 0}


class TrailingOptions(Options):
    periods: int | None = Field(
        None,
        ge=2,
        le=400,
        description="How many periods to average, of which a third must be known: 28 days, 12 weeks, a year of "
        "months or four-week periods, or 5 years.",
    )
    gap: int | None = Field(
        None, ge=0, le=400, description="How many of the latest periods to skip: 2 days or weeks, else 1; no years."
    )


def trailing(series: Series, options: TrailingOptions) -> Expectation:
    periods, gap = _lengths(options, series.period)
    third = ceil(periods / 3)
    fewest = min(periods, max(third, 3))
    columns = np.arange(series.run_up_start, len(series.starts))
    lags = gap + np.arange(periods, 0, -1)
    counts = gather(series.history, columns[:, None] - lags)
    fit = fit_without_outbreak(counts, highest_stretch(counts, third))

    enough = (~np.isnan(counts)).sum(axis=-1) >= fewest
    too_short = Message(
        "trailing_needs_history", "the trailing baseline needs {periods} periods of history", periods=fewest + gap
    )
    baseline = Expectation.unknown(series)
    baseline.expected[:, columns] = np.where(enough, fit.level, np.nan)
    baseline.dispersion[:, columns] = fit.dispersion
    baseline.reason[:, series.run_up_start :][~enough] = too_short
    return baseline


def trailing_history(options: TrailingOptions, period: Period) -> int:
    return sum(_lengths(options, period))


def _lengths(options: TrailingOptions, period: Period) -> tuple[int, int]:
    periods = options.periods or USUAL_PERIODS[period]
    gap = USUAL_GAP[period] if options.gap is None else options.gap
    return periods, gap


BASELINE = Baseline(
    title=Message("trailing_baseline_title", "trailing"),
    help="The mean of the latest periods.",
    expect=trailing,
    options=TrailingOptions,
    history=trailing_history,
)

"""The mean of the same time of year in past years."""

import numpy as np
from pydantic import Field

from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.methods.arrays import Ints
from surveillance.methods.baselines.reference import fit_without_outbreak, gather
from surveillance.methods.entries import Baseline
from surveillance.methods.periods import PERIODS_PER_YEAR, Period
from surveillance.methods.series import Expectation, Series

FEWEST_YEARS = 3
WEEKS_IN_YEAR = 365.25 / 7
# The window's default reach, and its furthest: two years' windows must not overlap.
REACH: dict[Period, tuple[int, int]] = {
    "day": (3, 25),
    "week": (3, 25),
    "4-weeks": (1, 6),
    "month": (1, 5),
    "year": (0, 0),
}


class SeasonalOptions(Options):
    years: int = Field(5, ge=FEWEST_YEARS, le=30, description="How many past years to use, of which 3 must be known.")
    window: int | None = Field(
        None,
        ge=0,
        le=25,
        description="The reach either side of the date: in weeks for days and weeks (3), else in periods (1).",
    )


def seasonal(series: Series, options: SeasonalOptions) -> Expectation:
    lags = seasonal_lags(options, series.period)
    columns = np.arange(series.run_up_start, len(series.starts))
    by_year = gather(series.history, columns[:, None, None] - lags)
    periods = (~np.isnan(by_year)).sum(axis=-1)

    # The year with the highest mean may have had an outbreak.
    yearly_means = np.nansum(by_year, axis=-1) / np.maximum(periods, 1)
    year_of_lag = np.repeat(np.arange(options.years), lags.shape[1])
    suspect = year_of_lag == np.argmax(yearly_means, axis=-1)[..., None]
    fit = fit_without_outbreak(by_year.reshape(suspect.shape), suspect)

    years = (periods > 0).sum(axis=-1)
    baseline = Expectation.unknown(series)
    baseline.expected[:, columns] = np.where(years >= FEWEST_YEARS, fit.level, np.nan)
    baseline.dispersion[:, columns] = fit.dispersion
    for known in range(FEWEST_YEARS):
        baseline.reason[:, series.run_up_start :][years == known] = _too_few(known)
    return baseline


def _too_few(years: int) -> Message:
    return Message(
        "seasonal_needs_history",
        "the seasonal baseline needs {fewest} years of history at this time of year, and has {years}",
        fewest=FEWEST_YEARS,
        years=years or Message("seasonal_no_years", "none"),
    )


def seasonal_lags(options: SeasonalOptions, period: Period) -> Ints:
    """How many periods back each reference period lies, with a row for each year."""
    usual, furthest = REACH[period]
    reach = usual if options.window is None else min(options.window, furthest)
    years = np.arange(1, options.years + 1)[:, None]
    around = np.arange(-reach, reach + 1)
    if period in ("day", "week"):
        weeks: Ints = np.rint(years * WEEKS_IN_YEAR).astype(np.int64) + around
        return 7 * weeks if period == "day" else weeks
    return years * PERIODS_PER_YEAR[period] + around


def seasonal_history(options: SeasonalOptions, period: Period) -> int:
    return int(seasonal_lags(options, period).max())


BASELINE = Baseline(
    title=Message("seasonal_baseline_title", "seasonal"),
    help="The mean at this time of year in past years.",
    expect=seasonal,
    options=SeasonalOptions,
    history=seasonal_history,
)

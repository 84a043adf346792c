"""Baselines from rates pooled over all areas: by age and sex, or by episode order.

`reference_rates` works on the pooled counts. The store multiplies its rates by each area's population or time at
risk, and hands the sums back as `Series.supplied`.
"""

from datetime import date
from math import ceil

import numpy as np

from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.methods.arrays import Days, Floats, Ints
from surveillance.methods.baselines.given import given
from surveillance.methods.baselines.reference import FLOOR_CASES, fit_without_outbreak, gather, highest_stretch
from surveillance.methods.entries import Baseline
from surveillance.methods.periods import PERIODS_PER_YEAR, Period
from surveillance.methods.series import Expectation, Series, run_up

REFERENCE_YEARS = 5
FEWEST_PERIODS = 3

_NO_POPULATION = Message(
    "standardised_needs_population",
    "the standardised baseline needs the area's population, and {periods} periods of history",
    periods=FEWEST_PERIODS,
)
_NOBODY_AT_RISK = Message(
    "person_time_needs_persons",
    "the person_time baseline needs somebody at risk, and {periods} periods of history",
    periods=FEWEST_PERIODS,
)


def reference_rates(
    events: Floats, sizes: Floats, starts: Days, period: Period, span: tuple[date, date] | None
) -> tuple[Floats, Floats]:
    """Each stratum's reference rate for each period, and the floor of an expected count in that period.

    `events` and `sizes` have a row for each stratum. The first row is all strata together: it tells which periods
    were outbreaks, and lends its rate to a stratum that the span never saw.
    """
    columns = _reference_columns(starts, period, span)
    all_events = gather(events[:1], columns)
    all_sizes = gather(sizes[:1], columns)
    suspect = highest_stretch(all_events, ceil(columns.shape[1] / REFERENCE_YEARS))
    kept = fit_without_outbreak(all_events, suspect, all_sizes).kept[0]
    periods = kept.sum(axis=-1)
    enough = periods >= (FEWEST_PERIODS if span is None else 1)

    rates = np.full(events.shape, np.nan)
    for stratum in range(len(events)):
        cases = np.nansum(gather(events[[stratum]], columns)[0] * kept, axis=-1)
        size = np.nansum(gather(sizes[[stratum]], columns)[0] * kept, axis=-1)
        own_rate = cases / np.where(size > 0, size, 1.0)
        rates[stratum] = np.where(enough & (size > 0), own_rate, rates[0])
    floor = FLOOR_CASES / np.maximum(periods, 1)
    return rates, np.broadcast_to(floor, len(starts))


def _reference_columns(starts: Days, period: Period, span: tuple[date, date] | None) -> Ints:
    """A row for each period with the years before it; or one row for them all, with the span."""
    if span is None:
        lags = np.arange(pooled_history(None, period), 0, -1)
        return np.arange(len(starts))[:, None] - lags
    first, last = map(np.datetime64, span)
    inside = np.flatnonzero((starts >= first) & (starts <= last))
    if not inside.size:
        return np.array([[-1]])  # before the first column, and so unknown
    return inside[None, :]


def pooled_history(options: object, period: Period) -> int:
    # A year is a little longer than 365 days or 52 weeks.
    spare = 1 if period in ("day", "week") else 0
    return REFERENCE_YEARS * PERIODS_PER_YEAR[period] + spare


def standardised(series: Series, options: Options) -> Expectation:
    return _with_dispersion(series, options, _NO_POPULATION)


def person_time(series: Series, options: Options) -> Expectation:
    return _with_dispersion(series, options, _NOBODY_AT_RISK)


def _with_dispersion(series: Series, options: Options, why_unknown: Message) -> Expectation:
    """Dispersion is measured over the year before, around the area's own level: a steady excess is no noise."""
    baseline = given(series, options)
    baseline.reason[np.isnan(baseline.expected)] = why_unknown
    length = run_up(series.period)
    before = np.arange(series.first_assessed, len(series.starts))[:, None] - np.arange(length, 0, -1)
    counts = gather(series.history, before)
    sizes = gather(baseline.expected, before)
    fit = fit_without_outbreak(counts, highest_stretch(counts, length // 4), sizes)
    baseline.dispersion[:, series.assessed] = fit.dispersion
    baseline.dispersion[:, : series.first_assessed] = fit.dispersion[:, :1]
    return baseline


STANDARDISED = Baseline(
    title=Message("standardised_baseline_title", "standardised"),
    help="Pooled rates by age and sex, times the area's population.",
    expect=standardised,
    history=pooled_history,
    uses_population=lambda options: True,
    pooled_over="residents",
)

PERSON_TIME = Baseline(
    title=Message("person_time_baseline_title", "person_time"),
    help="Pooled rates by episode order, times the days at risk.",
    expect=person_time,
    history=pooled_history,
    pooled_over="time_at_risk",
)

"""Baselines from rates pooled over all areas: by age and sex, or by episode order.

`reference_rates` works on the pooled counts. The store multiplies its rates by each area's population or time at
risk, and hands the sums back as `Series.supplied`.
"""

from datetime import date

import numpy as np

from surveillance.core.options import Options
from surveillance.methods.arrays import Days, Floats
from surveillance.methods.baselines.given import given
from surveillance.methods.baselines.reference import FLOOR_CASES, fit_without_outbreak, gather, highest_stretch
from surveillance.methods.periods import PERIODS_PER_YEAR, Period
from surveillance.methods.series import Expectation, Series, run_up

REFERENCE_YEARS = 5
FEWEST_PERIODS = 3


def reference_rates(
    events: Floats, sizes: Floats, starts: Days, period: Period, span: tuple[date, date] | None
) -> tuple[Floats, Floats]:
    """Each stratum's reference rate for each period, and the floor of an expected count in that period.

    `events` and `sizes` have a row for each stratum. The first row is all strata together: it tells which periods
    were outbreaks, and lends its rate to a stratum that the span never saw.
    """
    if span is None:
        length = pooled_history(None, period)
        columns = np.arange(len(starts))[:, None] - np.arange(length, 0, -1)
    else:
        inside = np.flatnonzero((starts >= np.datetime64(span[0])) & (starts <= np.datetime64(span[1])))
        columns = (inside if inside.size else np.array([-1]))[None, :]
    all_events, all_sizes = gather(events[:1], columns), gather(sizes[:1], columns)
    suspect = highest_stretch(all_events, -(-columns.shape[1] // REFERENCE_YEARS))
    kept = fit_without_outbreak(all_events, suspect, all_sizes).kept[0]
    periods = kept.sum(axis=-1)
    enough = periods >= (FEWEST_PERIODS if span is None else 1)

    rates = np.full(events.shape, np.nan)
    for stratum in range(len(events)):
        cases, size = (np.nansum(gather(each[[stratum]], columns)[0] * kept, axis=-1) for each in (events, sizes))
        rates[stratum] = np.where(enough & (size > 0), cases / np.where(size > 0, size, 1.0), rates[0])
    return rates, np.broadcast_to(FLOOR_CASES / np.maximum(periods, 1), len(starts))


def pooled_history(options: object, period: Period) -> int:
    return REFERENCE_YEARS * PERIODS_PER_YEAR[period] + (period in ("day", "week"))


def standardised(series: Series, options: Options) -> Expectation:
    reason = f"the standardised baseline needs the area's population, and {FEWEST_PERIODS} periods of history"
    return _with_dispersion(series, options, reason)


def person_time(series: Series, options: Options) -> Expectation:
    reason = f"the person_time baseline needs somebody at risk, and {FEWEST_PERIODS} periods of history"
    return _with_dispersion(series, options, reason)


def _with_dispersion(series: Series, options: Options, why_unknown: str) -> Expectation:
    """Dispersion is measured over the year before, around the area's own level: a steady excess is no noise."""
    baseline = given(series, options)
    baseline.reason[np.isnan(baseline.expected)] = why_unknown
    length = run_up(series.period)
    before = np.arange(series.first_assessed, len(series.starts))[:, None] - np.arange(length, 0, -1)
    counts, sizes = gather(series.history, before), gather(baseline.expected, before)
    fit = fit_without_outbreak(counts, highest_stretch(counts, length // 4), sizes)
    baseline.dispersion[:, series.assessed] = fit.dispersion
    baseline.dispersion[:, : series.first_assessed] = fit.dispersion[:, :1]
    return baseline

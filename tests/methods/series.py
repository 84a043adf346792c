"""Series for the tests, made up or read from the real data sets."""

import numpy as np
import pandas as pd

from surveillance.methods.detectors.registry import DETECTORS
from surveillance.methods.periods import LONGEST_DAYS, period_starts
from surveillance.methods.pipeline import expect, judge
from surveillance.methods.plan import Plan
from surveillance.methods.series import Expectation, Level, Series


def series_of(counts, last=1, period="week", **extras):
    observed = np.array(counts, dtype=float, ndmin=2)
    first = np.datetime64("2010-01-04")
    starts = period_starts(first, first + LONGEST_DAYS[period] * observed.shape[1], period, "iso")
    return Series(observed, period, starts[: observed.shape[1]], observed.shape[1] - last, **extras)


def verdicts_of(method, series, **options):
    plan = Plan(baseline="model", **{method: options})
    baseline = expect(series, plan) if DETECTORS[method].uses_baseline else Expectation.unknown(series)
    return judge(method, series, baseline, plan)


def in_words(reasons):
    return [str(reason or "") for reason in np.ravel(reasons)]


def alerts_of(method, series, **options):
    return verdicts_of(method, series, **options).level >= Level.ALERT


def real_table(shared, name):
    """A row for each area and one for "all"; a column for each week."""
    rows = pd.read_csv(shared / "data" / f"{name}_weekly.csv", dtype={"area": str})
    if "area" not in rows:
        return rows.assign(area="all").pivot(index="area", columns="period_start", values="observed")
    table = rows.pivot(index="area", columns="period_start", values="observed")
    weeks = pd.date_range(table.columns[0], table.columns[-1], freq="7D").strftime("%Y-%m-%d")
    table = table.reindex(columns=weeks).fillna(0)
    return pd.concat([table, table.sum().to_frame("all").T])


def series_from(table, first):
    """The table as series that are assessed from the week `first` on."""
    observed = np.array(table, dtype=float, order="C")
    return Series(observed, "week", np.array(table.columns, dtype="datetime64[D]"), table.columns.get_loc(first))

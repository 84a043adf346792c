"""Shorthand for assessing one monitor on a real site."""

from datetime import date

import numpy as np
import pandas as pd

from surveillance.monitors.assessment import assess
from surveillance.settings.monitor import Monitor
from surveillance.store import as_known, reading
from surveillance.store.known import shadowed

AS_OF = date(2024, 6, 3)  # a Monday


def assessed(site, as_of=AS_OF, last=None, only=(), **settings):
    """The assessment, and its signals with dates as text."""
    monitor = Monitor(**{"name": "watch", "condition": "*", **settings})
    with reading(site.layout) as store, as_known(store, site.settings, as_of) as snapshot, shadowed(snapshot):
        assessment = assess(store, monitor, site.settings, as_of, last=last, only=only)
        signals = store.duckdb.execute("FROM monitor_signals").df()
    return assessment, signals.assign(period_start=signals["period_start"].astype(str))


def latest(site, column, **settings):
    """Each series' value in the latest period, by Poisson."""
    signals = assessed(site, last=1, methods=["poisson"], **settings)[1]
    return {
        area: None if pd.isna(value) else value for area, value in zip(signals["area"], signals[column], strict=True)
    }


def mondays(weeks):
    """The starts of the last complete weeks."""
    return np.datetime64(AS_OF) - 7 * np.arange(weeks, 0, -1)


def weekly_counts(condition="flu", **areas):
    return pd.concat(
        pd.DataFrame({"condition": condition, "area": area, "period_start": mondays(len(counts)), "observed": counts})
        for area, counts in areas.items()
    ).reset_index(drop=True)


def line_list(counts, condition="flu", **columns):
    """So many cases in each of the last weeks."""
    return pd.DataFrame({"condition": condition, "onset_date": np.repeat(mondays(len(counts)), counts), **columns})

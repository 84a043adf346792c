"""Shorthand for assessing one monitor on a real site."""

from contextlib import contextmanager
from datetime import date

import numpy as np
import pandas as pd

from surveillance.monitors import assess, signals_table, trace
from surveillance.settings.monitor import Monitor
from surveillance.store import as_known, reading

AS_OF = date(2024, 6, 3)  # a Monday


def watch(**settings):
    return Monitor(**{"name": "watch", "condition": "*", **settings})


@contextmanager
def snapshot_of(site, as_of=AS_OF):
    with reading(site.layout) as store, as_known(store, site.settings, as_of) as snapshot:
        yield snapshot


def assessed(site, as_of=AS_OF, last=None, **settings):
    """The assessment, and its signals with dates as text."""
    with snapshot_of(site, as_of) as snapshot, signals_table(snapshot.store) as table:
        assessment = assess(snapshot, watch(**settings), table, last=last)
        signals = table.frame()
    return assessment, signals.assign(period_start=signals["period_start"].astype(str))


def traced(site, series, periods, as_of=AS_OF, **settings):
    with snapshot_of(site, as_of) as snapshot:
        return trace(snapshot, watch(**settings), series, periods)


def notes(assessment):
    return [str(note) for note in assessment.notes]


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

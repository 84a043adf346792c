"""The latest periods of the series that get a chart."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

import numpy as np
import pandas as pd

from surveillance.alerts import Alert
from surveillance.bulletin.results import MonitorResult
from surveillance.methods.arrays import Days, Floats
from surveillance.methods.periods import Period, period_end
from surveillance.monitors import trace
from surveillance.monitors.late_reports import Delays
from surveillance.store import Snapshot

PERIODS_SHOWN: dict[Period, int] = {"day": 42, "week": 26, "4-weeks": 26, "month": 24, "year": 12}


@dataclass(frozen=True)
class FinalCount:
    """What a period's count is likely to be, once all its reports are in."""

    likely: float
    lower: float
    upper: float


@dataclass(frozen=True)
class RecentCounts:
    """A value for each period. NaN is unknown."""

    starts: Days
    ends: Days
    observed: Floats
    expected: Floats
    upper: Floats
    likely: Floats
    """The final count."""
    likely_lower: Floats
    likely_upper: Floats

    def final_count(self, period_start: date) -> FinalCount | None:
        """None unless more reports are expected for that period."""
        awaited = (self.starts == np.datetime64(period_start)) & (self.likely > self.observed)
        for place in np.flatnonzero(awaited):
            return FinalCount(self.likely[place], self.likely_lower[place], self.likely_upper[place])
        return None


def recent_counts(
    snapshot: Snapshot, ran: MonitorResult, alerts: list[Alert], delays: Mapping[str, Delays | None]
) -> dict[int, RecentCounts]:
    """For some of a monitor's alerts, by their ids. `delays` are by condition."""
    period = ran.assessment.period
    series = sorted({(alert.condition, alert.area) for alert in alerts})
    traced = trace(snapshot, ran.monitor, series, max(PERIODS_SHOWN[period], ran.periods))
    found = {}
    for alert in alerts:
        rows = traced[(traced["condition"] == alert.condition) & (traced["area"] == alert.area)]
        if len(rows):
            found[alert.alert_id] = _of_series(snapshot, rows, period, delays[alert.condition])
    return found


def _of_series(snapshot: Snapshot, rows: pd.DataFrame, period: Period, delays: Delays | None) -> RecentCounts:
    rows = rows[rows["observed"].notna().cummax()]  # the chart starts where the series does
    starts = rows["period_start"].to_numpy("datetime64[D]")
    ends = period_end(starts, period, snapshot.settings.site.week)
    observed, expected, upper = rows[["observed", "expected", "upper"]].to_numpy(float, na_value=np.nan).T

    likely = np.full((3, len(starts)), np.nan)
    ended = ends < np.datetime64(snapshot.as_of)
    if delays and ended.any():
        final = delays.final_counts(observed[ended], starts[ended], ends[ended])
        likely[:, ended] = final.likely, final.lower, final.upper
    return RecentCounts(starts, ends, observed, expected, upper, *likely)

"""Kulldorff's prospective scan as a monitor's method, which sees an outbreak that crosses area borders."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from itertools import product
from typing import Literal

import numpy as np
import pandas as pd

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData, Geography
from surveillance.clusters.cylinder_search import CylinderSearch, search_cylinders
from surveillance.clusters.on_site import stored_geography
from surveillance.clusters.options import CommonOptions
from surveillance.clusters.selection import select_cases
from surveillance.core.messages import Message, sentences
from surveillance.methods.arrays import Days
from surveillance.methods.chance import MEAN_DAYS
from surveillance.methods.clusters.kulldorff import Cylinder
from surveillance.methods.clusters.outcome import SIGNIFICANT_BELOW, Draws, NotAssessed, NullDistribution
from surveillance.methods.periods import LONGEST_DAYS, Period, period_end
from surveillance.settings.kulldorff import KulldorffOptions
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot

_PILOT_SHUFFLES = 199
_PLAINLY_CHANCE = 0.2
_MOST_AREAS_NAMED = 6
_COLUMNS = {
    "condition": "str",
    "area": "str",
    "period_start": "datetime64[s]",
    "observed": "Int64",
    "expected": "float64",
    "statistic": "float64",
    "threshold": "float64",
    "p_value": "float64",
    "level": "str",
    "reason": "str",
    "reason_code": "str",
    "recurrence_days": "float64",
    "cluster_start": "datetime64[s]",
    "cluster_areas": "object",
}

_NO_RECORDS = Message("cluster_no_records", "No records cover this period.")
_NO_RECENT_PLACE = Message(
    "cluster_no_recent_place", "No recent case has coordinates, or an area whose centre is known."
)
_COUNTS_UNKNOWN = Message("cluster_counts_unknown", "The period's counts are unknown.")


def _too_few_replicates(replicates: int) -> Message:
    return Message(
        "cluster_too_few_replicates",
        "{replicates:whole} replicates are too few to reach alert_days. Raise replicates.",
        replicates=replicates,
    )


def _has_passed(days: int) -> Message:
    return Message(
        "cluster_has_passed", "An earlier cluster has had no case for {days} days, and does not signal.", days=days
    )


def _found(cluster: Cylinder, areas: list[str], first: np.datetime64, last: np.datetime64) -> Message:
    cases = phrases.cases(cluster.observed)
    if areas:
        named = areas if len(areas) <= _MOST_AREAS_NAMED else [phrases.areas(len(areas))]
        cases = Message("cluster_cases_in_areas", "{cases} in {areas:and}", cases=cases, areas=named)
    return Message(
        "cluster_found",
        "{cases} {when}, {against}.",
        cases=cases,
        when=phrases.when(first, last),
        against=phrases.against(cluster.expected),
    )


@dataclass(frozen=True)
class _Source:
    condition: str
    period_start: date
    source: str


@dataclass(frozen=True)
class _Signal:
    level: Literal["not_assessed", "none", "alert", "action"]
    reasons: Sequence[Message]
    area: str = "all"
    observed: int | None = None
    expected: float | None = None
    statistic: float | None = None
    threshold: float | None = None
    p_value: float | None = None
    recurrence_days: float | None = None
    cluster_start: np.datetime64 | None = None
    cluster_areas: list[str] | None = None

    def as_row(self, condition: str, period_start: date) -> dict[str, object]:
        row = vars(self) | {"condition": condition, "period_start": period_start}
        if self.reasons:
            row["reason"] = str(sentences(*self.reasons))
            row["reason_code"] = self.reasons[0].code
        return row


def cluster_signals(
    snapshot: Snapshot, monitor: Monitor, conditions: list[str], period: Period, starts: Days
) -> pd.DataFrame:
    """For each condition and period, a row for each cluster that alerts, or else one for the area "all"."""
    sources = snapshot.select(
        "clusters/sources", conditions=conditions, period=period, first=starts[0], last=starts[-1]
    )
    source_of = {(row.condition, row.period_start): row.source for row in sources.rows(_Source)}
    ends = period_end(starts, period, snapshot.settings.site.week)
    periods = list(zip(starts.tolist(), ends.tolist(), strict=True))
    scan = _MonitorScan(snapshot, monitor, period)

    rows = []
    for condition, (start, end) in product(sorted(conditions), periods):
        try:
            signals = scan.signals(condition, source_of.get((condition, start)), end)
        except NotAssessed as refusal:
            signals = [_Signal("not_assessed", [refusal.reason])]
        rows += [signal.as_row(condition, start) for signal in signals]
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)


def chance_of_alert(options: KulldorffOptions, period: Period) -> float:
    """The p-value that alerts. Even in a yearly scan, a cluster must be significant."""
    return min(MEAN_DAYS[period] / options.alert_days, SIGNIFICANT_BELOW)


class _MonitorScan:
    """One monitor's scan, of any condition up to any day."""

    def __init__(self, snapshot: Snapshot, monitor: Monitor, period: Period) -> None:
        self._snapshot = snapshot
        self._since = monitor.since or date.min
        self._options = monitor.kulldorff
        self._period = period
        self._alerts_at = chance_of_alert(monitor.kulldorff, period)
        # However short clusters are meant to be, no day of the period may go unseen.
        self._max_days = max(monitor.kulldorff.max_days, LONGEST_DAYS[period])
        self._areas = stored_geography(snapshot, "areas")

    def signals(self, condition: str, source: str | None, end: date) -> list[_Signal]:
        if source is None:
            raise NotAssessed(_NO_RECORDS)
        if 1 / (1 + self._options.replicates) > self._alerts_at:
            raise NotAssessed(_too_few_replicates(self._options.replicates))
        data = self._case_data(condition, end, is_counts=source != "cases")
        search = search_cylinders(data, self._options.max_radius, self._max_days, prospective=True)
        null = self._null(search)

        strong = [each for each in search.cylinders if null.tail(each.statistic) <= self._alerts_at]
        lately = max(7, LONGEST_DAYS[self._period])
        going_on = [each for each in strong if search.latest_case(each) > np.datetime64(end) - lately]
        cautions = [*data.warnings, *search.data.left_out_notes]
        if len(going_on) < len(strong):
            cautions.append(_has_passed(lately))
        if not going_on:
            return [self._with_evidence(_Signal("none", cautions), null.observed, null)]
        return _told_apart([self._signal_of(search, cluster, null, cautions) for cluster in going_on])

    def _case_data(self, condition: str, end: date, *, is_counts: bool) -> CaseData:
        first = max(end - timedelta(self._options.study_days - 1), self._since)
        file = "clusters/recent_counts" if is_counts else "clusters/recent_cases"
        records = self._snapshot.select(file, condition=condition, period=self._period, first=first, last=end).frame()
        data = select_cases(
            records,
            CommonOptions(end=end),
            {"dates", "points"},
            Geography(self._areas),
            is_counts=is_counts,
            trust_origin=self._snapshot.has_first_rules,
        )

        # With nothing recent on the map the scan would find nothing, which is not the same as a quiet period.
        recent_after = np.datetime64(end) - self._max_days
        has_recent = is_counts or (records["onset_date"].to_numpy() > recent_after).any()
        if has_recent and not (data.day > recent_after).any():
            raise NotAssessed(_NO_RECENT_PLACE)
        if is_counts and np.isnan(data.count[data.day == data.day.max()]).all():
            raise NotAssessed(_COUNTS_UNKNOWN)
        return data

    def _null(self, search: CylinderSearch) -> NullDistribution:
        """Most nights are quiet, and a few shuffles are enough to show it."""
        pilot = search.null(Draws(replicates=min(_PILOT_SHUFFLES, self._options.replicates)))
        if pilot.p_value >= _PLAINLY_CHANCE:
            return pilot
        return search.null(Draws(replicates=self._options.replicates))

    def _signal_of(
        self, search: CylinderSearch, cluster: Cylinder, null: NullDistribution, cautions: list[Message]
    ) -> _Signal:
        areas = search.areas_in(cluster)
        first, last = search.days_of(cluster)
        centre = search.area_at(cluster.centre)
        # This is the key under which the alert is stored and found again, so it is not translated.
        area = "around a place with no area" if centre is None else f"around {self._name(centre)}"
        is_action = self._recurrence_days(null.tail(cluster.statistic)) >= self._options.action_days
        signal = _Signal(
            level="action" if is_action else "alert",
            reasons=[_found(cluster, [self._name(each) for each in areas], first, last), *cautions],
            area=area,
            observed=cluster.observed,
            expected=cluster.expected,
            cluster_start=first,
            cluster_areas=areas or None,
        )
        return self._with_evidence(signal, cluster.statistic, null)

    def _with_evidence(self, signal: _Signal, statistic: float, null: NullDistribution) -> _Signal:
        p_value = null.tail(statistic)
        # How many shuffles may reach a statistic that still alerts.
        may_reach = int(self._alerts_at * (1 + null.values.size)) - 1
        threshold = np.sort(null.values)[-1 - may_reach] if may_reach >= 0 else None
        return replace(
            signal,
            statistic=statistic,
            threshold=threshold,
            p_value=p_value,
            recurrence_days=self._recurrence_days(p_value),
        )

    def _recurrence_days(self, p_value: float) -> float:
        return MEAN_DAYS[self._period] / p_value

    def _name(self, area: str) -> str:
        if self._areas is None:
            return area
        names = self._areas.loc[self._areas["area"] == area, "name"].dropna()
        return str(names.iloc[0]) if names.size else area


def _told_apart(signals: list[_Signal]) -> list[_Signal]:
    """A second cluster around one area is "around Northtown (2)"."""
    seen: Counter[str] = Counter()
    distinct = []
    for signal in signals:
        seen[signal.area] += 1
        if seen[signal.area] > 1:
            signal = replace(signal, area=f"{signal.area} ({seen[signal.area]})")
        distinct.append(signal)
    return distinct

"""Kulldorff's prospective scan as a monitor's method, which sees an outbreak that crosses area borders."""

from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

import numpy as np
import pandas as pd

from surveillance.clusters.in_cylinders import search
from surveillance.clusters.options import CylinderOptions
from surveillance.clusters.report.sentences import against, span
from surveillance.clusters.sample import Geography, Sample
from surveillance.clusters.sampling import sample_of
from surveillance.clusters.stored import stored_table
from surveillance.core.formats import listed, plural
from surveillance.core.messages import Message
from surveillance.methods.arrays import Days
from surveillance.methods.chance import MEAN_DAYS
from surveillance.methods.clusters.finding import Draws, NotAssessed, Null
from surveillance.methods.periods import LONGEST_DAYS, Period, period_end
from surveillance.settings.kulldorff import KulldorffOptions
from surveillance.settings.monitor import Monitor
from surveillance.store import Snapshot

# Most nights are quiet, and a few shuffles are enough to show it.
_PILOT, _PLAINLY_CHANCE = 199, 0.2
_MOST_NAMES = 6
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

REASONS = (
    ("cluster_no_records", "No records cover this period."),
    ("cluster_too_few_replicates", "{replicates:whole} replicates are too few to reach alert_days. Raise replicates."),
    ("cluster_no_recent_place", "No recent case has coordinates, or an area whose centre is known."),
    ("cluster_counts_unknown", "The period's counts are unknown."),
    ("cluster_too_few_cases", "Too few cases: {cases}, where the test needs at least {fewest}."),
    ("cluster_too_many_cases", "There are more than {most:whole} cases. Choose a shorter span."),
    (
        "cluster_too_many_circles",
        "There are more than {most:whole} circles to try. Choose a smaller radius, or round the coordinates.",
    ),
    ("cluster_one_day", "All cases are on one day, so their dates cannot be compared."),
    ("cluster_one_point", "All cases are at one point, so their places cannot be compared."),
    ("cluster_no_earlier_cases", "All cases are in the last {days} days: there are none earlier to compare them with."),
    (
        "cluster_every_area_has_gaps",
        "Every area has blank or absent counts. If they mean no cases, pass --absent-is-zero.",
    ),
    ("cluster_left_out_unplaced", "Left out {rows} with no coordinates."),
    ("cluster_left_out_gaps", "Left out {rows} in {areas} with blank or absent counts."),
    ("cluster_has_passed", "An earlier cluster has had no case for {days} days, and does not signal."),
    ("cluster_found", "{cases} {when}, {against}."),
)
"""Each `reason_code`, with its English. A `reason` of several sentences has the code of the first."""

Signal = dict[str, Any]


def cluster_signals(
    snapshot: Snapshot, monitor: Monitor, conditions: list[str], period: Period, starts: Days
) -> pd.DataFrame:
    """For each condition and period, a row for each cluster that alerts, or else one row for the area "all"."""
    conditions = sorted(conditions)
    found = snapshot.select(
        "clusters/sources", period=period, first=starts[0], last=starts[-1], conditions=conditions
    ).rows(dict)
    sources = {(row["condition"], row["period_start"]): row["source"] for row in found}
    watch = _Watch(monitor.kulldorff, period, Geography(areas=stored_table(snapshot, "areas")))
    ends = period_end(starts, period, snapshot.settings.site.week)
    rows = []
    for condition in conditions:
        for start, end in zip(starts.tolist(), ends.tolist(), strict=True):
            first = max(end - timedelta(watch.options.study_days - 1), monitor.since or date.min)
            source = sources.get((condition, start))
            try:
                if source is None:
                    raise NotAssessed(Message("cluster_no_records", "No records cover this period."))
                records = snapshot.select(
                    "clusters/recent", source=source, condition=condition, period=period, first=first, last=end
                ).frame()
                signals = watch.signals(records, end, is_counts=source != "cases")
            except NotAssessed as reason:
                signals = [
                    {"area": "all", "level": "not_assessed", "reason": str(reason), "reason_code": reason.reason.code}
                ]
            rows += [{"condition": condition, "period_start": start, "cluster_areas": None} | each for each in signals]
    return pd.DataFrame(rows, columns=list(_COLUMNS)).astype(_COLUMNS)


def chance_of_alert(options: KulldorffOptions, period: Period) -> float:
    """The p-value that alerts. Even in a yearly scan, a cluster must be significant."""
    return min(MEAN_DAYS[period] / options.alert_days, 0.05)


@dataclass(frozen=True)
class _Watch:
    options: KulldorffOptions
    period: Period
    geography: Geography

    def signals(self, records: pd.DataFrame, end: date, *, is_counts: bool) -> list[Signal]:
        options, alerts_at = self.options, chance_of_alert(self.options, self.period)
        if 1 / (1 + options.replicates) > alerts_at:
            raise NotAssessed(
                Message(
                    "cluster_too_few_replicates",
                    "{replicates:whole} replicates are too few to reach alert_days. Raise replicates.",
                    replicates=options.replicates,
                )
            )
        # However short clusters are meant to be, no day of the period may go unseen.
        max_days = max(options.max_days, LONGEST_DAYS[self.period])
        asked = CylinderOptions(max_radius=options.max_radius, max_days=max_days, prospective=True, end=end)
        found = search(self._sample(records, asked, is_counts), asked)
        null = found.null(Draws(replicates=min(_PILOT, options.replicates)))
        if null.tail(null.observed) < _PLAINLY_CHANCE:
            null = found.null(Draws(replicates=options.replicates))

        cautions = [note for note in found.sample.notes if note.startswith("Left out")]
        codes = ["cluster_left_out_gaps" if "blank" in note else "cluster_left_out_unplaced" for note in cautions]
        clusters = found.clusters(null)
        strong = clusters["p_value"] <= alerts_at
        lately = max(7, LONGEST_DAYS[self.period])
        alive = found.latest_cases() > np.datetime64(end) - lately
        if (strong & ~alive).any():
            cautions.append(f"An earlier cluster has had no case for {lately} days, and does not signal.")
            codes.append("cluster_has_passed")
        clusters = clusters[strong & alive]
        if clusters.empty:
            quiet = {
                "area": "all",
                "level": "none",
                "reason": " ".join(cautions) or None,
                "reason_code": next(iter(codes), None),
            }
            return [quiet | self._evidence(null.observed, null)]
        signals, seen = [], Counter[str]()
        for cluster in clusters.to_dict("records"):
            centre = self._name(cluster["area"]) if pd.notna(cluster["area"]) else "a place with no area"
            seen[centre] += 1
            evidence = self._evidence(cluster["statistic"], null)
            signals.append(
                evidence
                | {
                    "area": f"around {centre}" + (f" ({seen[centre]})" if seen[centre] > 1 else ""),
                    "observed": cluster["observed"],
                    "expected": cluster["expected"],
                    "level": "action" if evidence["recurrence_days"] >= options.action_days else "alert",
                    "reason": " ".join([self._in_words(cluster), *cautions]),
                    "reason_code": "cluster_found",
                    "cluster_start": cluster["start"],
                    "cluster_areas": cluster["areas"] or None,
                }
            )
        return signals

    def _sample(self, records: pd.DataFrame, asked: CylinderOptions, is_counts: bool) -> Sample:
        assert asked.end is not None
        sample = sample_of(records, asked, {"dates", "points"}, self.geography, is_counts=is_counts)
        recent = np.datetime64(asked.end) - asked.max_days
        days = records["period_start" if is_counts else "onset_date"].to_numpy()
        if (is_counts or (days > recent).any()) and not (sample.day > recent).any():
            raise NotAssessed(
                Message("cluster_no_recent_place", "No recent case has coordinates, or an area whose centre is known.")
            )
        if is_counts and np.isnan(sample.count[sample.day == sample.day.max()]).all():
            raise NotAssessed(Message("cluster_counts_unknown", "The period's counts are unknown."))
        return sample

    def _evidence(self, statistic: float, null: Null) -> Signal:
        p_value = null.tail(statistic)
        may_exceed = int(chance_of_alert(self.options, self.period) * (1 + null.values.size)) - 1
        return {
            "statistic": statistic,
            "threshold": np.sort(null.values)[-1 - may_exceed] if may_exceed >= 0 else None,
            "p_value": p_value,
            "recurrence_days": MEAN_DAYS[self.period] / p_value,
        }

    def _name(self, area: str) -> str:
        areas = self.geography.areas
        names = [] if areas is None else areas.loc[areas["area"] == area, "name"].dropna().tolist()
        return str(names[0]) if names else area

    def _in_words(self, cluster: dict[Any, Any]) -> str:
        areas = cluster["areas"]
        where = (
            listed([self._name(area) for area in areas]) if len(areas) <= _MOST_NAMES else plural(len(areas), "area")
        )
        when = span(np.datetime64(cluster["start"], "D"), np.datetime64(cluster["end"], "D"))
        return f"{plural(cluster['observed'], 'case')}{where and ' in '}{where} {when}, {against(cluster['expected'])}."

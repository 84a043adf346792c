"""What a bulletin can do without: charts, and estimates of late reports. A failure here costs only that piece."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

from surveillance.alerts import Alert
from surveillance.bulletin import chart
from surveillance.bulletin.masking import Mask
from surveillance.bulletin.recent_counts import FinalCount, recent_counts
from surveillance.bulletin.results import MonitorResult, NightResults
from surveillance.core.layout import Layout
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt
from surveillance.monitors.late_reports import Delays, delays_of

Charts = dict[int, bytes]
"""Pictures, by the id of their alert."""


@dataclass(frozen=True)
class Illustrations:
    charts: dict[Mask, Charts]
    final_counts: dict[int, FinalCount]


def estimate_delays(
    results: NightResults, conditions: Iterable[str], layout: Layout
) -> Outcome[dict[str, Delays | None]]:
    no_estimate = Problem(
        Message("brief_no_delays", "late reports were not estimated"),
        Message("no_delays", "Late reports could not be estimated."),
    )
    delays, problems = {}, []
    for condition in dict.fromkeys(conditions):
        estimate = attempt(partial(delays_of, results.snapshot, condition), no_estimate, layout)
        delays[condition] = estimate.result
        problems.extend(estimate.problems)
    return Outcome(delays, tuple(problems))


def illustrate(
    results: NightResults, alerts: list[Alert], delays: dict[str, Delays | None], masks: set[Mask], layout: Layout
) -> Outcome[Illustrations]:
    """Each alert's chart under each mask, drawn once however many bulletins carry it."""
    snapshot = results.snapshot
    drawn = Illustrations(charts={mask: {} for mask in masks}, final_counts={})
    problems: list[Problem] = []
    for ran in results.completed:
        its_alerts = [alert for alert in alerts if alert.monitor == ran.monitor.name and not alert.is_cluster]
        if not its_alerts:
            continue
        counted = attempt(partial(recent_counts, snapshot, ran, its_alerts, delays), _no_chart(ran), layout)
        problems.extend(counted.problems)
        for alert in its_alerts:
            counts = (counted.result or {}).get(alert.alert_id)
            if counts is None:
                continue
            if final_count := counts.final_count(alert.last_period):
                drawn.final_counts[alert.alert_id] = final_count
            for mask in masks:
                draw = partial(chart.alert_chart, alert, ran.monitor, counts, snapshot.as_of, mask)
                picture = attempt(draw, _no_chart(ran), layout)
                problems.extend(picture.problems)
                if picture.result:
                    drawn.charts[mask][alert.alert_id] = picture.result
    return Outcome(drawn, tuple(problems))


def _no_chart(ran: MonitorResult) -> Problem:
    name = ran.monitor.name
    return Problem(
        Message("brief_no_chart", "a chart is missing"),
        Message("no_chart", 'A chart of "{monitor}" could not be drawn.', monitor=name),
        monitors=(name,),
    )

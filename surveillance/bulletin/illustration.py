"""What a bulletin can do without: charts, and estimates of late reports. A failure here costs only that piece."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from itertools import product

from surveillance.alerts import Alert
from surveillance.bulletin import chart
from surveillance.bulletin.masking import Mask
from surveillance.bulletin.recent_counts import FinalCount, plain_counts, recent_counts
from surveillance.bulletin.results import NightResults
from surveillance.bulletin.without_history import Unjudged
from surveillance.core.layout import Layout
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt
from surveillance.methods.detectors.rule import RULE
from surveillance.monitors.late_reports import Delays, delays_of

Charts = dict[str, bytes]
"""Pictures, by name."""


def picture_of(alert: Alert) -> str:
    return f"alert-{alert.alert_id}"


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
    delays = {}
    problems: list[Problem] = []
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
        counted = attempt(
            partial(recent_counts, snapshot, ran, its_alerts, delays), _no_chart(ran.monitor.name), layout
        )
        problems.extend(counted.problems)
        for alert in its_alerts:
            counts = (counted.result or {}).get(alert.alert_id)
            if counts is None:
                continue
            final_count = counts.final_count(alert.last_period)
            if final_count and alert.methods != [RULE]:
                drawn.final_counts[alert.alert_id] = final_count
            for mask in masks:
                draw = partial(chart.alert_chart, alert, ran.monitor, counts, snapshot, mask)
                picture = attempt(draw, _no_chart(ran.monitor.name), layout)
                problems.extend(picture.problems)
                if picture.result:
                    drawn.charts[mask][picture_of(alert)] = picture.result
    return Outcome(drawn, tuple(problems))


def draw_curves(
    results: NightResults, unjudged: list[Unjudged], masks: set[Mask], layout: Layout
) -> Outcome[dict[Mask, Charts]]:
    """The counts of conditions that could not be assessed, under each mask."""
    drawn: dict[Mask, Charts] = {mask: {} for mask in masks}
    problems: list[Problem] = []
    for each, mask in product(unjudged, masks):
        counts = plain_counts(results.snapshot, each.totals)
        draw = partial(chart.plain_chart, results.monitors[each.monitor], counts, results.snapshot.as_of, mask)
        picture = attempt(draw, _no_chart(each.monitor), layout)
        problems.extend(picture.problems)
        if picture.result:
            drawn[mask][each.picture] = picture.result
    return Outcome(drawn, tuple(problems))


def _no_chart(name: str) -> Problem:
    return Problem(
        Message("brief_no_chart", "a chart is missing"),
        Message("no_chart", 'A chart of "{monitor}" could not be drawn.', monitor=name),
        monitors=(name,),
    )

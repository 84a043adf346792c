"""What a bulletin can do without: charts, and estimates of late reports. A failure here costs only that piece."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial

from surveillance.bulletin import chart
from surveillance.bulletin.cards import Card
from surveillance.bulletin.masking import Mask
from surveillance.bulletin.privacy import Privacy
from surveillance.bulletin.recent_counts import Plot, RecentCounts, plain_counts, recent_counts
from surveillance.bulletin.results import NightResults
from surveillance.bulletin.without_history import Unjudged
from surveillance.core.layout import Layout
from surveillance.core.messages import Message
from surveillance.core.problems import Outcome, Problem, attempt, gathered
from surveillance.monitors.late_reports import Delays, delays_of


@dataclass(frozen=True)
class _Sketch:
    monitor: str
    draw: Callable[[], bytes]


@dataclass(frozen=True)
class Illustrations:
    counts: dict[str, RecentCounts]
    """What each of the cards' pictures shows."""
    sketches: dict[tuple[str, Mask], _Sketch]
    """The charts to draw: by the picture's name, and the mask that it is drawn under."""
    charts: dict[tuple[str, Mask], bytes] = field(default_factory=dict)


def plot_of(card: Card, privacy: Privacy) -> Plot:
    """The total; but an event in one area alone would be lost in that, and an area's readers may not see it."""
    main = card.main
    stands_alone = card.is_of_one_series and not privacy.mask.is_on and privacy.names_series_of(main.monitor)
    if main.is_wholly_seen and (main.is_cluster or not stands_alone):
        return Plot(main.monitor, main.condition, "all", main.last_period, card.on_total, privacy.mask)
    if main.is_cluster:
        return Plot(main.monitor, main.condition, main.own_areas[0], main.last_period, None, privacy.mask)
    return Plot(main.monitor, main.condition, main.area, main.last_period, main, privacy.mask)


def estimate_delays(results: NightResults, conditions: Iterable[str], layout: Layout) -> Outcome[dict[str, Delays]]:
    no_estimate = Problem(
        Message("brief_no_delays", "late reports were not estimated"),
        Message("no_delays", "Late reports could not be estimated."),
    )
    estimated = attempt(partial(delays_of, results.snapshot, set(conditions)), no_estimate, layout)
    return Outcome(estimated.result or {}, estimated.problems)


def illustrate(
    results: NightResults,
    plots: list[Plot],
    curves: list[tuple[Unjudged, Mask]],
    delays: Mapping[str, Delays],
    layout: Layout,
) -> Outcome[Illustrations]:
    """The cards' charts, and those of conditions that could not be assessed, ready to be `drawn`."""
    snapshot = results.snapshot
    as_of, week = snapshot.as_of, snapshot.settings.site.week
    counts: dict[str, RecentCounts] = {}
    problems: list[Problem] = []
    for ran in results.completed:
        if its_plots := [plot for plot in plots if plot.monitor == ran.monitor.name]:
            counting = partial(recent_counts, snapshot, ran, its_plots, delays)
            counted = attempt(counting, _no_chart(ran.monitor.name), layout)
            problems.extend(counted.problems)
            counts.update(counted.result or {})

    sketches: dict[tuple[str, Mask], _Sketch] = {}
    for plot in plots:
        if its_counts := counts.get(plot.picture):
            draw = partial(chart.card_chart, plot, results.monitors[plot.monitor], its_counts, as_of, week)
            sketches.setdefault((plot.picture, plot.mask), _Sketch(plot.monitor, draw))
    for each, mask in curves:
        its_counts = plain_counts(snapshot, each.totals)
        draw = partial(chart.plain_chart, results.monitors[each.monitor], its_counts, as_of, mask)
        sketches.setdefault((each.picture, mask), _Sketch(each.monitor, draw))
    return Outcome(Illustrations(counts, sketches), tuple(problems))


def drawn(illustrations: Illustrations, layout: Layout) -> Outcome[Illustrations]:
    """With their charts."""
    made = {name: attempt(each.draw, _no_chart(each.monitor), layout) for name, each in illustrations.sketches.items()}
    charts = {name: outcome.result for name, outcome in made.items() if outcome.result}
    return Outcome(replace(illustrations, charts=charts), gathered(list(made.values())).problems)


def _no_chart(name: str) -> Problem:
    return Problem(
        Message("brief_no_chart", "a chart is missing"),
        Message("no_chart", 'A chart of "{monitor}" could not be drawn.', monitor=name),
        monitors=(name,),
    )

"""The three pictures of a cluster report: when, where, and how unusual."""

from math import ceil
from typing import TYPE_CHECKING

import numpy as np

from surveillance.clusters.case_data import CaseData
from surveillance.clusters.definition import Highlights
from surveillance.core import formats
from surveillance.core.messages import Message, say, say_count
from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.clusters.outcome import NullDistribution
from surveillance.methods.clusters.space import Points
from surveillance.methods.periods import Period
from surveillance.text.charts import BLUE, GREY, INK, PALE_BLUE, RED, figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.legend import Legend

_MOST_BARS = 110
_BARS_OF_CHANCE = 40


def epidemic_curve(data: CaseData, highlights: Highlights) -> bytes | None:
    from matplotlib.ticker import MaxNLocator

    span = data.span
    if span is None or span.starts.size == 1:
        return None
    is_daily = span.period == "day"
    in_a_bar = ceil(span.starts.size / _MOST_BARS)
    if is_daily and in_a_bar > 1:
        in_a_bar = 7 * ceil(in_a_bar / 7)  # whole weeks, or weekends would make waves
    edges = np.append(span.starts[::in_a_bar], span.last_day + 1)
    widths = 0.88 * np.diff(edges).astype(float)

    dated = ~np.isnat(data.day)
    bar = np.searchsorted(edges, data.day[dated], side="right") - 1
    count = np.nan_to_num(data.count[dated])
    marked = _marked(data, highlights)
    layers = [(count, GREY if marked.any() else BLUE, _others(highlights))]
    if marked.any() and count[~marked[dated]].any():
        layers.append((count * marked[dated], RED, str(highlights.label)))

    with figure() as drawn:
        axes = drawn.subplots()
        for first, last in highlights.spans:
            axes.axvspan(*np.array([first, last + 1]), color=PALE_BLUE, linewidth=1, zorder=0)
        for cases, colour, label in layers:
            heights = np.bincount(bar, cases, widths.size)
            axes.bar(edges[:-1], heights, widths, align="edge", color=colour, label=label)
        axes.set_title(_curve_title(in_a_bar, span.period))
        _label_dates(axes)
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.margins(x=0.01)
        axes.grid(axis="y")
        if len(layers) > 1:
            _legend(drawn)
        return png(drawn)


def _curve_title(in_a_bar: int, period: Period) -> str:
    match period:
        case "day":
            return say_count("Cases in each day", "Cases in each {count} days", in_a_bar)
        case "week":
            return say_count("Cases in each week", "Cases in each {count} weeks", in_a_bar)
        case "4-weeks":
            return say_count("Cases in each week", "Cases in each {count} weeks", 4 * in_a_bar)
        case "month":
            return say_count("Cases in each month", "Cases in each {count} months", in_a_bar)
        case "year":
            return say_count("Cases in each year", "Cases in each {count} years", in_a_bar)


def _label_dates(axes: "Axes") -> None:
    """As briefly as the ticks allow, in the reader's language."""
    from matplotlib.dates import AutoDateLocator, num2date
    from matplotlib.ticker import FuncFormatter

    locator = AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]

    def label(tick: float, _position: int | None) -> str:
        moment = num2date(tick)  # type: ignore[no-untyped-call]
        ticks = num2date(locator())  # type: ignore[no-untyped-call]
        if all((each.month, each.day) == (1, 1) for each in ticks):
            return str(moment.year)
        if moment.hour or moment.minute:  # a span of a day or two also gets ticks within its days
            return ""
        year_is_shown = any(each < moment and each.year == moment.year for each in ticks)
        day = formats.short_day(moment.date())
        return day if year_is_shown else f"{day}\n{moment.year}"

    axes.xaxis.set(major_locator=locator, major_formatter=FuncFormatter(label))


def case_map(data: CaseData, highlights: Highlights) -> bytes | None:
    """Plain axes: no tile is fetched, so no case's place leaves the machine."""
    from matplotlib.artist import setp

    placed = data.points.known
    if not placed.any():
        return None
    points = data.points[placed]
    marked = _marked(data, highlights)[placed]
    people = np.ones(len(points)) if highlights.others_are_controls else np.nan_to_num(data.count[placed])
    origin = highlights.circles[0][0] if highlights.circles else np.median(points.coordinates, axis=0)

    # Marks shrink as places grow many, and the busiest is at most about 12 times the least.
    places, place = points.distinct()
    least_size = float(np.clip(6000 / len(places), 2, 22))
    most_people = np.bincount(place, people).max()
    layers = [
        (~marked, GREY if marked.any() else BLUE, "o", _others(highlights)),
        (marked, RED, "D", str(highlights.label)),
    ]
    with figure(5.2, 5.0) as drawn:
        axes = drawn.subplots()
        for in_layer, colour, shape, label in layers:
            shown = in_layer & (people > 0)
            if not shown.any():
                continue
            places, place = points[shown].distinct()
            size = least_size * (1 + (np.bincount(place, people[shown]) - 1) * min(1, 12 / most_people))
            x, y = places.flattened(origin).T
            axes.scatter(x, y, size, colour, marker=shape, alpha=0.75, linewidths=0, label=label)
        _draw_circles(axes, highlights, origin, points.geographic)
        _label_map(axes, origin, points.geographic)
        if marked.any():
            for handle in filter(None, _legend(drawn).legend_handles):
                setp(handle, sizes=[30])
        return png(drawn)


def _draw_circles(axes: "Axes", highlights: Highlights, origin: Floats, geographic: bool) -> None:
    from matplotlib.patches import Circle

    for rank, (centre, radius) in enumerate(highlights.circles, start=1):
        x, y = Points(centre[None], geographic).flattened(origin)[0]
        axes.add_patch(Circle((x, y), radius, fill=False, edgecolor=INK, linewidth=1.2))
        axes.annotate(str(rank), (x, y + radius), (0, 4), textcoords="offset points", ha="center", weight="bold")


def _label_map(axes: "Axes", origin: Floats, geographic: bool) -> None:
    axes.set_aspect("equal", adjustable="datalim")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.locator_params(nbins=5)
    if geographic:
        axes.set_xlabel(say("km east of longitude {degrees}", degrees=formats.fixed(origin[0], 2)))
        axes.set_ylabel(say("km north of latitude {degrees}", degrees=formats.fixed(origin[1], 2)))
    else:
        axes.set(xlabel="x", ylabel="y")


def null_distribution(null: NullDistribution, statistic_name: Message) -> bytes:
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    low, high = null.values.min(), null.values.max()
    are_whole = bool((null.values == np.round(null.values)).all())
    if are_whole:  # each bar holds as many whole numbers as the next
        width = np.ceil((high - low + 1) / _BARS_OF_CHANCE)
        start = low - 0.5
    else:
        width = (high - low) / _BARS_OF_CHANCE or 1
        start = low
    edges = start + width * np.arange(np.floor((high - low) / width) + 2)
    share = np.histogram(null.values, edges)[0] / null.values.size
    observed = say("Observed: {value:number}", value=null.observed)
    with figure(height=2.5) as drawn:
        axes = drawn.subplots()
        axes.bar(edges[:-1], share, width, align="edge", color=GREY, label=say("By chance"))
        axes.axvline(null.observed, color=RED, linewidth=2, label=observed)
        axes.set_xlabel(str(statistic_name))
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=are_whole))
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
        axes.grid(axis="y")
        _legend(drawn)
        return png(drawn)


def _marked(data: CaseData, highlights: Highlights) -> Bools:
    if highlights.rows is None:
        return np.zeros(len(data.rows), np.bool_)
    return highlights.rows


def _others(highlights: Highlights) -> str:
    return say("Controls") if highlights.others_are_controls else say("Other cases")


def _legend(drawn: "Figure") -> "Legend":
    return drawn.legend(loc="outside lower center", ncols=2)

"""An alert's chart. Shape carries every meaning, so it reads in grey as well."""

from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from surveillance.bulletin.content import Alert, Course
from surveillance.bulletin.phrases import Mask, unit
from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.periods import Period
from surveillance.text import charts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PERIODS_SHOWN: dict[Period, int] = {"day": 42, "week": 26, "4-weeks": 26, "month": 24, "year": 12}
_TICKS = 5
_LEGEND: dict[str, Any] = {"handlelength": 1.2, "columnspacing": 1.0, "handletextpad": 0.4, "labelspacing": 0.2}


def alert_chart(alert: Alert, course: Course, as_of: date, mask: Mask) -> bytes:
    running = course.ends >= np.datetime64(as_of)
    signalled = (course.starts >= np.datetime64(alert.first_period)) & (
        course.starts <= np.datetime64(alert.last_period)
    )
    places = np.arange(len(course.starts), dtype=float)
    # A masked bar stands at the middle of its band, whatever the count.
    heights = course.observed
    if mask.is_on:
        heights = np.where(heights > 0, (heights // mask.width + 0.5) * mask.width, heights)
    with charts.figure(4.4, 2.55, fit=False) as figure:
        axes = figure.add_axes((0.115, 0.27, 0.87, 0.64))
        if not mask.hides(alert.observed):
            _baseline(axes, places, course, mask)
        colour = charts.RED if alert.level == "action" else charts.AMBER
        _bars(axes, places, heights, ~signalled & ~running, facecolor=charts.GREY)
        _bars(axes, places, heights, signalled, facecolor=colour)
        _bars(
            axes, places, heights, running, facecolor="white", edgecolor=charts.MUTED, hatch="////", label="incomplete"
        )
        tops = heights if mask.is_on else _late_reports(axes, places, course)
        ceiling = 1.14 * np.nanmax([*tops, *course.expected, *([] if mask.is_on else course.upper), 3])
        _marks(axes, places[signalled], tops[signalled] + 0.06 * ceiling, "v", colour, "signal")
        unknown = np.isnan(course.observed) & ~running
        _marks(axes, places[unknown], np.full(unknown.sum(), 0.04 * ceiling), "x", charts.INK, "no data")
        _axes(axes, course, alert, ceiling, mask)
        figure.legend(loc="upper left", bbox_to_anchor=(0, 0.185), ncols=4, **_LEGEND)
        return charts.png(figure)


def _baseline(axes: "Axes", places: Floats, course: Course, mask: Mask) -> None:
    edges = np.append(places, len(places)) - 0.5
    # A bar above the limit and below the mask's width would give its count away.
    if not mask.is_on and np.isfinite(course.upper).any():
        axes.stairs(course.upper, edges, fill=True, color=charts.PALE_BLUE, linewidth=0, label="usual range")
    if np.isfinite(course.expected).any():
        axes.plot(places, course.expected, color=charts.BLUE, linewidth=1.5, zorder=3, label="expected")


def _bars(axes: "Axes", places: Floats, heights: Floats, chosen: Bools, **look: Any) -> None:
    shown = chosen & (heights > 0)
    if shown.any():
        axes.bar(places[shown], heights[shown], width=0.72, linewidth=0.6, zorder=2, **look)


def _marks(axes: "Axes", places: Floats, heights: Floats, shape: str, colour: str, label: str) -> None:
    if len(places):
        axes.plot(places, heights, shape, color=colour, markersize=5, clip_on=False, zorder=5, label=label)


def _late_reports(axes: "Axes", places: Floats, course: Course) -> Floats:
    """Draw the likely finals, and give the top of all that stands in each period."""
    late = course.likely > course.observed
    if late.any():
        likely = course.likely[late]
        spread = [likely - course.likely_lower[late], course.likely_upper[late] - likely]
        look: dict[str, Any] = {"color": charts.INK, "markerfacecolor": "white", "markersize": 4, "linewidth": 1}
        axes.errorbar(places[late], likely, spread, fmt="o", label="likely final count", **look)
    return np.where(late, course.likely_upper, course.observed)


def _axes(axes: "Axes", course: Course, alert: Alert, ceiling: float, mask: Mask) -> None:
    from matplotlib.ticker import EngFormatter, MaxNLocator

    count = len(course.starts)
    ticks = np.arange(count - 2 if count > _TICKS else count - 1, -1, -max(1, -(-count // _TICKS)))[::-1]
    days = course.starts[ticks].astype(date)
    patterns = {"year": "{0:%Y}", "month": "{0:%b %y}"}
    axes.set_xticks(ticks, [patterns.get(alert.period, "{0.day} {0:%b}").format(each) for each in days])
    axes.set(xlim=(-0.6, count - 0.4), ylim=(0, ceiling))
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.grid(axis="y")
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
    bands = f", in bands of {mask.width}" if mask.is_on else ""
    axes.set_title(f"{alert.noun.capitalize()}s each {unit(alert.period)}{bands}", color=charts.MUTED)

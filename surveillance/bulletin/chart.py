"""The chart of a series' recent counts. Shape carries every meaning, so it reads in grey as well."""

import math
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING, Any

import numpy as np

from surveillance.alerts import Alert, first_day_counted
from surveillance.bulletin.masking import Mask
from surveillance.bulletin.names import unit
from surveillance.bulletin.recent_counts import Plot, RecentCounts
from surveillance.core import formats
from surveillance.core.messages import say
from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.detectors.rule import RULE
from surveillance.methods.periods import Period, Week
from surveillance.settings.monitor import Monitor
from surveillance.text import charts

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_TICKS = 5
_LEGEND: dict[str, Any] = {"handlelength": 1.2, "columnspacing": 1.0, "handletextpad": 0.4, "labelspacing": 0.2}
_INCOMPLETE: dict[str, Any] = {"facecolor": "white", "hatch": "////"}
_SMALL: dict[str, Any] = {"facecolor": "white", "edgecolor": charts.GREY}
_LIKELY: dict[str, Any] = {"color": charts.INK, "markerfacecolor": "white", "markersize": 4, "linewidth": 1}


@dataclass(frozen=True)
class _Signal:
    periods: Bools
    colour: str


def card_chart(plot: Plot, monitor: Monitor, counts: RecentCounts, as_of: date, week: Week) -> bytes:
    alert = plot.alert
    if alert is None or alert.monitor != plot.monitor:
        signal = _no_signal(counts)
    else:
        signal = _signal(alert, monitor, counts, week, plot.mask)
    title = _title(monitor, counts.period, plot.mask, is_total=plot.area == "all")
    return _chart(title, counts, signal, as_of, plot.mask)


def plain_chart(monitor: Monitor, counts: RecentCounts, as_of: date, mask: Mask) -> bytes:
    """Of counts that could not be assessed."""
    return _chart(_title(monitor, counts.period, mask, is_total=True), counts, _no_signal(counts), as_of, mask)


def _no_signal(counts: RecentCounts) -> _Signal:
    return _Signal(np.zeros(len(counts.starts), bool), charts.GREY)


def _signal(alert: Alert, monitor: Monitor, counts: RecentCounts, week: Week, mask: Mask) -> _Signal:
    first_day = first_day_counted(alert, monitor, week)
    signalled = (counts.starts >= np.datetime64(first_day)) & (counts.starts <= np.datetime64(alert.last_period))
    if alert.methods == [RULE]:
        signalled &= counts.observed > 0
    if mask.is_on:
        # A mark would put a floor under a small count, and a colour could fix a large one.
        return _Signal(signalled & (counts.observed >= mask.floor), charts.RED)
    return _Signal(signalled, charts.RED if alert.level == "action" else charts.AMBER)


def _chart(title: str, counts: RecentCounts, signal: _Signal, as_of: date, mask: Mask) -> bytes:
    places = np.arange(len(counts.starts), dtype=float)
    heights = mask.heights(counts.observed)
    running = counts.ends >= np.datetime64(as_of)
    is_small = counts.observed < mask.floor
    expected, limits = _expected_and_limits(counts, mask)
    signalled, colour = signal.periods, signal.colour
    unknown = np.isnan(counts.observed) & ~running
    incomplete = _INCOMPLETE | {"edgecolor": colour if (signalled & running).any() else charts.MUTED}

    with charts.figure(4.4, 2.55, fit=False) as figure:
        axes = figure.add_axes((0.115, 0.27, 0.87, 0.64))
        _baseline(axes, places, expected, limits)
        if is_small.any():
            label = mask.count(0)
            _bars(axes, places, np.full(len(places), mask.floor), is_small, label=label, **_SMALL)
        _bars(axes, places, heights, ~signalled & ~running & ~is_small, facecolor=charts.GREY)
        _bars(axes, places, heights, signalled & ~running, facecolor=colour)
        _bars(axes, places, heights, running & ~is_small, label=say("incomplete"), **incomplete)

        tops = heights if mask.is_on else _late_reports(axes, places, counts)
        ceiling = 1.14 * np.nanmax([*tops, *expected, *limits, mask.floor, 3])
        _marks(axes, places[signalled], tops[signalled] + 0.06 * ceiling, "v", colour, say("signal"))
        _marks(axes, places[unknown], np.full(unknown.sum(), 0.04 * ceiling), "x", charts.INK, say("no data"))

        _time_axis(axes, counts, counts.period)
        _count_axis(axes, ceiling)
        axes.set_title(title, color=charts.MUTED)
        if axes.get_legend_handles_labels()[0]:
            figure.legend(loc="upper left", bbox_to_anchor=(0, 0.185), ncols=4, **_LEGEND)
        return charts.png(figure, small=True)


def _expected_and_limits(counts: RecentCounts, mask: Mask) -> tuple[Floats, Floats]:
    """What is expected is learnt from past counts, so it is masked as they are. A limit is half of a signal."""
    if not mask.is_on:
        return counts.expected, counts.upper
    expected = np.where(counts.expected < mask.floor, np.nan, mask.heights(counts.expected))
    return expected, np.full(len(expected), np.nan)


def _baseline(axes: "Axes", places: Floats, expected: Floats, limits: Floats) -> None:
    edges = np.append(places, len(places)) - 0.5
    if np.isfinite(limits).any():
        axes.stairs(limits, edges, fill=True, color=charts.PALE_BLUE, linewidth=0, label=say("usual range"))
    if np.isfinite(expected).any():
        axes.plot(places, expected, color=charts.BLUE, linewidth=1.5, zorder=3, label=say("expected"))


def _bars(axes: "Axes", places: Floats, heights: Floats, chosen: Bools, **look: Any) -> None:
    shown = chosen & (heights > 0)
    if shown.any():
        axes.bar(places[shown], heights[shown], width=0.72, linewidth=0.6, zorder=2, **look)


def _marks(axes: "Axes", places: Floats, heights: Floats, shape: str, colour: str, label: str) -> None:
    if len(places):
        axes.plot(places, heights, shape, color=colour, markersize=5, clip_on=False, zorder=5, label=label)


def _late_reports(axes: "Axes", places: Floats, counts: RecentCounts) -> Floats:
    """Draw the likely final counts, and give the top of all that stands in each period."""
    late = counts.likely > counts.observed
    if late.any():
        likely = counts.likely[late]
        spread = [likely - counts.likely_lower[late], counts.likely_upper[late] - likely]
        axes.errorbar(places[late], likely, spread, fmt="o", label=say("likely final count"), **_LIKELY)
    return np.where(late, counts.likely_upper, counts.observed)


def _time_axis(axes: "Axes", counts: RecentCounts, period: Period) -> None:
    periods = len(counts.starts)
    last_tick = periods - 2 if periods > _TICKS else periods - 1  # a label on the last bar would be cut off
    step = max(1, math.ceil(periods / _TICKS))
    ticks = np.arange(last_tick, -1, -step)[::-1]
    axes.set_xticks(ticks, [_tick_label(start, period) for start in counts.starts[ticks].tolist()])
    axes.set_xlim(-0.6, periods - 0.4)


def _tick_label(start: date, period: Period) -> str:
    if period == "year":
        return str(start.year)
    if period == "month":
        return formats.short_month(start)
    return formats.short_day(start)


def _count_axis(axes: "Axes", ceiling: float) -> None:
    from matplotlib.ticker import EngFormatter, MaxNLocator

    axes.set_ylim(0, ceiling)
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_formatter(EngFormatter(sep=""))
    axes.grid(axis="y")
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)


def _title(monitor: Monitor, period: Period, mask: Mask, *, is_total: bool) -> str:
    if monitor.counts_episodes:
        title = say("Episodes each {period}", period=unit(period))
    else:
        title = say("Cases each {period}", period=unit(period))
    if is_total:
        title = say("{title}, in all", title=title)
    if mask.is_on:
        return say("{title}, in bands of {width}", title=title, width=mask.width)
    return title

"""Forest plots: each ratio with its interval, on a scale of logarithms."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from surveillance.core.formats import number
from surveillance.core.messages import say
from surveillance.relapse.lookup import Indicator, Lookup
from surveillance.relapse.report.cells import name_of
from surveillance.relapse.report.charts import MOST_STRATA, shortened
from surveillance.relapse.rows import ORDER
from surveillance.relapse.wording import interval_name, limits, ratio_number
from surveillance.text.charts import BLUE, GREY, INK, figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@dataclass(frozen=True)
class Line:
    label: str
    ratio: Indicator
    is_adjusted: bool = False
    is_main: bool = False


def plot(lookup: Lookup) -> bytes | None:
    """The rate ratios: overall, by order, by stratum and adjusted."""
    axis = say("Rate ratio ({interval})", interval=interval_name(lookup.study))
    return draw(_rate_ratios(lookup), axis, blank=say("too few events"))


def draw(lines: list[Line], axis: str, blank: str) -> bytes | None:
    """None if no ratio can be drawn. `blank` stands beside those that cannot."""
    drawable = [line.ratio for line in lines if _can_be_drawn(line.ratio)]
    if not drawable:
        return None

    left, right = _edges(drawable)
    height = 0.75 + 0.26 * len(lines)
    with figure(5.2, height, fit=False) as drawn:
        axes = drawn.add_axes((0.335, 0.5 / height, 0.36, 1 - 0.55 / height))
        for y, line in enumerate(lines):
            ratio, text = line.ratio, blank
            if _can_be_drawn(ratio):
                text = f"{ratio_number(ratio.estimate)} ({limits(ratio, ratio_number)})"
                _draw_line(axes, y, line, left, right)
            axes.text(1.05, y, text, transform=axes.get_yaxis_transform(), va="center", fontsize=9)

        axes.axvline(0, color=GREY, linewidth=1, zorder=0)
        axes.set_yticks(range(len(lines)), [line.label for line in lines], color=INK, fontsize=9)
        axes.tick_params(axis="y", length=0)
        axes.spines["left"].set_visible(False)
        ticks = _powers_of_two(left, right)
        axes.set_xticks(np.log(ticks), [number(tick, 2) for tick in ticks])
        axes.set(xlim=np.log([left, right]), ylim=(len(lines) - 0.4, -0.6))
        axes.set_xlabel(axis)
        return png(drawn)


def _rate_ratios(lookup: Lookup) -> list[Line]:
    lines = []
    for episodes in lookup.sets_and_orders:
        ratio = lookup.safest("rate_ratio", episodes)
        lines.append(Line(name_of(episodes), ratio, is_main=episodes == lookup.main_set))
    for column in lookup.stratify:
        strata = lookup.strata(column)
        if len(strata) > MOST_STRATA:
            continue
        for stratum in strata:
            label = f"{shortened(column, 13)}: {shortened(stratum, 9)}"
            lines.append(Line(label, lookup.safest("rate_ratio", lookup.main_set, by=column, stratum=stratum)))
    lines.append(Line(say("Adjusted: order"), lookup.adjusted_ratio("rate", ORDER), is_adjusted=True))
    for column in lookup.stratify:
        label = say("Adjusted: {column}", column=shortened(column, 13))
        lines.append(Line(label, lookup.adjusted_ratio("rate", column), is_adjusted=True))
    return lines


def _can_be_drawn(ratio: Indicator) -> bool:
    return ratio.estimate > 0 and ratio.has_limits


def _edges(ratios: list[Indicator]) -> tuple[float, float]:
    """Wide enough for every interval, but within a factor of 3 of the estimates, so that one cannot crush the rest."""
    estimates = [1, *(ratio.estimate for ratio in ratios)]
    left = max(min(ratio.lower for ratio in ratios) / 1.1, min(estimates) / 3)
    right = min(max(ratio.upper for ratio in ratios) * 1.1, max(estimates) * 3)
    return min(0.8, left), max(1.25, right)


def _powers_of_two(left: float, right: float) -> list[float]:
    """About four, of which 1 is one."""
    step = math.ceil(math.log2(right / left) / 4)
    ticks = [2.0**power for power in range(-30 * step, 30 * step, step)]
    return [tick for tick in ticks if left <= tick <= right]


def _draw_line(axes: "Axes", y: int, line: Line, left: float, right: float) -> None:
    ratio = line.ratio
    ends = np.clip([ratio.lower, ratio.upper], left, right)
    axes.plot(np.log(ends), [y, y], color=BLUE, linewidth=1.2)
    marker = "D" if line.is_adjusted else "o"
    size = 7 if line.is_main else 4.5
    axes.plot(np.log(ratio.estimate), y, marker, color=BLUE, markersize=size)
    # An arrow shows that the interval goes on beyond the edge.
    if ratio.lower < left:
        axes.plot(np.log(left), y, "<", color=BLUE, markersize=4, clip_on=False)
    if ratio.upper > right:
        axes.plot(np.log(right), y, ">", color=BLUE, markersize=4, clip_on=False)

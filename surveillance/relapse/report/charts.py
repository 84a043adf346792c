"""The charts of a study's report. The arms differ in shape and fill as well as colour, so they survive printing."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from surveillance.core.formats import number, one_line
from surveillance.relapse.report.reader import ORDER, Figure, Reader, limits_text, name_of, ratio_text
from surveillance.settings.study import DAYS_IN
from surveillance.text.charts import BLUE, GREY, INK, MUTED, PALE_BLUE, figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_STRATA = 12
_MARKS: dict[str, dict[str, Any]] = {
    "total": {"color": BLUE, "marker": "o"},
    "exposed": {"color": BLUE, "marker": "o"},
    "unexposed": {"color": MUTED, "marker": "s", "markerfacecolor": "white", "linestyle": "--"},
}


def short(label: str, letters: int = 20) -> str:
    label = one_line(label)
    return label if len(label) <= letters else label[: letters - 1] + "…"


def order_ticks(axes: "Axes", orders: list[str]) -> None:
    axes.set_xticks(range(len(orders)), ["First" if order == "0" else order for order in orders])
    axes.set_xlim(-0.6, len(orders) - 0.4)


def by_order(read: Reader) -> bytes:
    unit, orders = read.study.time_unit, read.charted_orders
    panels = [
        ("incidence_density", f"Rate {read.rate_unit.replace('person-', '')}", read.per),
        ("cumulative_incidence", "Risk, %", 100),
        ("mean_time_at_risk", f"Mean {unit}s at risk", 1),
        ("mean_episode_length", f"Mean length, {unit}s", 1),
    ]
    with figure(5.2, 4.4, fit=False) as drawn:
        grid = drawn.subplots(2, 2, gridspec_kw={"hspace": 0.42, "wspace": 0.3})
        drawn.subplots_adjust(left=0.1, right=0.98, bottom=0.11, top=0.87 if read.study.exposure else 0.93)
        for axes, (measure, title, factor) in zip(grid.flat, panels, strict=True):
            highest = 0.0
            for shift, arm in zip(np.linspace(-0.1, 0.1, 2) * (len(read.arms) > 1), read.arms, strict=False):
                figures = [read.safest(measure, order, arm).times(factor) for order in orders]
                x, values = np.arange(len(orders)) + shift, [each.estimate for each in figures]
                limits = [each.lower for each in figures], [each.upper for each in figures]
                axes.vlines(x, *limits, color=_MARKS[arm]["color"], linewidth=1, alpha=0.6)
                axes.plot(x, values, markersize=4.5, linewidth=1, label=arm.title(), clip_on=False, **_MARKS[arm])
                # One wide interval from a thin cell must not flatten the rest.
                highest = np.nanmax([highest, *values, *(np.fmin(each.upper, 1.5 * each.estimate) for each in figures)])
            ceiling = 100 if measure == "cumulative_incidence" else np.inf
            axes.set_ylim(0, min(1.08 * highest, ceiling) or 1)
            axes.set_title(title)
            axes.locator_params(axis="y", nbins=4)
            axes.grid(axis="y")
            order_ticks(axes, orders)
        drawn.supxlabel("First episode, then each relapse" if "0" in orders else "Relapse", color=MUTED, fontsize=10)
        if read.study.exposure:
            drawn.legend(handles=grid[0, 0].lines, loc="upper center", ncols=2)
        return png(drawn)


def forest(read: Reader, stratify: list[str]) -> bytes | None:
    lines = [(name_of(episodes), read.safest("rate_ratio", episodes)) for episodes in read.listed]
    for column in stratify:
        if len(strata := read.strata(column)) <= MOST_STRATA:
            lines += [
                (
                    f"{short(column, 13)}: {short(each, 9)}",
                    read.safest("rate_ratio", read.main, by=column, stratum=each),
                )
                for each in strata
            ]
    for by in [ORDER, *stratify]:
        ratio = read.get("rate_ratio", read.main, interval="mantel_haenszel", by=by)
        lines.append((f"Adjusted: {'order' if by == ORDER else short(by, 13)}", ratio))
    drawable = [ratio for _, ratio in lines if ratio.estimate > 0 and ratio.bounded]
    if not drawable:
        return None

    estimates = [1, *(ratio.estimate for ratio in drawable)]
    left = min(0.8, max(min(ratio.lower for ratio in drawable) / 1.1, min(estimates) / 3))
    right = max(1.25, min(max(ratio.upper for ratio in drawable) * 1.1, max(estimates) * 3))
    height = 0.75 + 0.26 * len(lines)
    with figure(5.2, height, fit=False) as drawn:
        axes = drawn.add_axes((0.335, 0.5 / height, 0.36, 1 - 0.55 / height))
        for y, (_, ratio) in enumerate(lines):
            _forest_line(axes, y, ratio, (left, right), is_main=y == 0)
        axes.axvline(0, color=GREY, linewidth=1, zorder=0)
        axes.set_yticks(range(len(lines)), [label for label, _ in lines], color=INK, fontsize=9)
        axes.tick_params(axis="y", length=0)
        axes.spines["left"].set_visible(False)
        step = math.ceil(math.log2(right / left) / 4)
        ticks = [2.0**power for power in range(-30 * step, 30 * step, step) if left <= 2.0**power <= right]
        axes.set_xticks(np.log(ticks), [number(tick, 2) for tick in ticks])
        axes.set(xlim=np.log([left, right]), ylim=(len(lines) - 0.4, -0.6), xlabel=f"Rate ratio ({read.level})")
        return png(drawn)


def _forest_line(axes: "Axes", y: int, ratio: Figure, edges: tuple[float, float], is_main: bool) -> None:
    text = "too few events"
    if ratio.estimate > 0 and ratio.bounded:
        text = f"{ratio_text(ratio.estimate)} ({limits_text(ratio, as_ratio=True)})"
        axes.plot(np.log(np.clip([ratio.lower, ratio.upper], *edges)), [y, y], color=BLUE, linewidth=1.2)
        marker = "D" if ratio.interval == "mantel_haenszel" else "o"
        axes.plot(np.log(ratio.estimate), y, marker, color=BLUE, markersize=7 if is_main else 4.5)
        for cut, edge, arrow in ((ratio.lower < edges[0], edges[0], "<"), (ratio.upper > edges[1], edges[1], ">")):
            if cut:
                axes.plot(np.log(edge), y, arrow, color=BLUE, markersize=4, clip_on=False)
    axes.text(1.05, y, text, transform=axes.get_yaxis_transform(), va="center", fontsize=9)


def box_plots(read: Reader, boxes: pd.DataFrame) -> bytes:
    orders, unit = read.charted_orders, read.study.time_unit
    with figure(5.2, 3.8, fit=False) as drawn:
        panels = drawn.subplots(2, 1, sharex=True, gridspec_kw={"hspace": 0.3})
        drawn.subplots_adjust(left=0.13, right=0.98, bottom=0.13, top=0.93)
        handles = {}
        for axes, event, title in zip(panels, (True, False), ("Ended in an episode", "Ended without one"), strict=True):
            for exposed, arm in boxes[boxes["event"] == event].groupby("exposed"):
                arm = arm[arm["episode_order"].astype(str).isin(orders)]
                if arm.empty:
                    continue
                x = arm["episode_order"].astype(str).map(orders.index).to_numpy(dtype=float)
                x = x + (len(read.arms) > 1) * (-0.19 if exposed else 0.19)
                p5, p25, p50, p75, p95 = arm[["p5", "p25", "p50", "p75", "p95"]].to_numpy().T / DAYS_IN[unit]
                edge, fill = (BLUE, PALE_BLUE) if exposed or len(read.arms) == 1 else (MUTED, "white")
                axes.vlines(x, p5, p95, color=edge, linewidth=1, zorder=1)
                bars = axes.bar(x, p75 - p25, 0.3, p25, color=fill, edgecolor=edge, linewidth=1, zorder=2)
                axes.hlines(p50, x - 0.15, x + 0.15, color=INK, linewidth=1.6, zorder=3)
                handles["Exposed" if exposed else "Unexposed"] = bars
            axes.use_sticky_edges = False
            axes.set(title=title, ylabel=f"{unit.title()}s at risk", ylim=(0, None))
            axes.locator_params(axis="y", nbins=4)
            axes.grid(axis="y")
        order_ticks(panels[1], orders)
        panels[1].set_xlabel("First episode, then each relapse" if "0" in orders else "Relapse")
        if read.study.exposure:
            drawn.legend([handles[name] for name in sorted(handles)], sorted(handles), loc="upper right", ncols=2)
        return png(drawn)


def since_entry(read: Reader, curves: pd.DataFrame) -> bytes:
    unit = read.study.time_unit
    with figure(5.2, 2.8, fit=False) as drawn:
        axes = drawn.add_axes((0.13, 0.17, 0.84, 0.79))
        for exposed, arm in curves.groupby("exposed", sort=False):
            # The last few persons would make the curve leap.
            arm = arm[arm["followed"] >= arm["followed"].max() / 10]
            name = ("exposed" if exposed else "unexposed") if read.study.exposure else "total"
            style: dict[str, Any] = _MARKS[name] | {"marker": None, "label": f"{name.title()} at entry"}
            axes.step(np.r_[0, arm["day"]] / DAYS_IN[unit], np.r_[0, arm["mean_episodes"]], where="post", **style)
        axes.set(xlabel=f"{unit.title()}s since entry", ylabel="Episodes per person", xlim=(0, None), ylim=(0, None))
        axes.grid(axis="y")
        if read.study.exposure:
            axes.legend(loc="upper left")
        return png(drawn)

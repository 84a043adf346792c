"""Charts by order and by time. The arms differ in shape and fill as well as colour, so they survive printing."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from surveillance.core.formats import one_line
from surveillance.core.messages import say, say_count
from surveillance.methods.relapse.estimates import Group
from surveillance.relapse.lookup import Lookup
from surveillance.relapse.wording import time_units
from surveillance.settings.study import DAYS_IN
from surveillance.text.charts import BLUE, INK, MUTED, PALE_BLUE, figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.patches import Rectangle

MOST_STRATA = 12

LINES: dict[Group, dict[str, Any]] = {
    "total": {"color": BLUE, "marker": "o"},
    "exposed": {"color": BLUE, "marker": "o"},
    "unexposed": {"color": MUTED, "marker": "s", "markerfacecolor": "white", "linestyle": "--"},
}
_FILLS: dict[Group, str] = {"total": PALE_BLUE, "exposed": PALE_BLUE, "unexposed": "white"}
# Which side of its order's tick an arm is drawn on.
_SIDES: dict[Group, int] = {"total": 0, "exposed": -1, "unexposed": 1}


def shortened(label: str, letters: int) -> str:
    label = one_line(label)
    return label if len(label) <= letters else label[: letters - 1] + "…"


def order_ticks(axes: "Axes", orders: list[str]) -> None:
    axes.set_xticks(range(len(orders)), [say("First") if order == "0" else order for order in orders])
    axes.set_xlim(-0.6, len(orders) - 0.4)


def _order_label(orders: list[str]) -> str:
    return say("First episode, then each relapse") if "0" in orders else say("Relapse")


def arm_name(arm: Group) -> str:
    return {"total": say("Total"), "exposed": say("Exposed"), "unexposed": say("Unexposed")}[arm]


def rows_of_arm(rows: pd.DataFrame, arm: Group) -> pd.DataFrame:
    # In a study with no exposure, everyone is unexposed.
    return rows[rows["exposed"] == (arm == "exposed")]


def by_order(lookup: Lookup) -> bytes:
    units = time_units(lookup.study)
    with figure(5.2, 4.4, fit=False) as drawn:
        (rates, risks), (times, lengths) = drawn.subplots(2, 2, gridspec_kw={"hspace": 0.42, "wspace": 0.3})
        top = 0.87 if lookup.study.exposure else 0.93  # leaving room for the legend
        drawn.subplots_adjust(left=0.1, right=0.98, bottom=0.11, top=top)
        _panel(rates, lookup, "incidence_density", _rate_title(lookup), lookup.rates_per)
        _panel(risks, lookup, "cumulative_incidence", say("Risk, %"), 100, ceiling=100)
        _panel(times, lookup, "mean_time_at_risk", say("Mean {units} at risk", units=units))
        _panel(lengths, lookup, "mean_episode_length", say("Mean length, {units}", units=units))
        drawn.supxlabel(_order_label(lookup.charted_orders), color=MUTED, fontsize=10)
        if lookup.study.exposure:
            drawn.legend(handles=rates.lines, loc="upper center", ncols=2)
        return png(drawn)


def _rate_title(lookup: Lookup) -> str:
    per = lookup.rates_per
    return {
        "day": say_count("Rate per day", "Rate per {count:whole} days", per),
        "week": say_count("Rate per week", "Rate per {count:whole} weeks", per),
        "month": say_count("Rate per month", "Rate per {count:whole} months", per),
        "year": say_count("Rate per year", "Rate per {count:whole} years", per),
    }[lookup.study.time_unit]


def _panel(axes: "Axes", lookup: Lookup, measure: str, title: str, factor: int = 1, ceiling: float = np.inf) -> None:
    orders = lookup.charted_orders
    highest = 0.0
    for arm in lookup.arms:
        points = [lookup.safest(measure, order, arm).times(factor) for order in orders]
        values, lower, upper = np.array([(point.estimate, point.lower, point.upper) for point in points]).T
        x = np.arange(len(orders)) + 0.1 * _SIDES[arm]
        axes.vlines(x, lower, upper, color=LINES[arm]["color"], linewidth=1, alpha=0.6)
        axes.plot(x, values, markersize=4.5, linewidth=1, label=arm_name(arm), clip_on=False, **LINES[arm])
        # One wide interval from a thin cell must not flatten the rest.
        highest = np.nanmax([highest, *values, *np.fmin(upper, 1.5 * values)])
    axes.set_ylim(0, min(1.08 * highest, ceiling) or 1)
    axes.set_title(title)
    axes.locator_params(axis="y", nbins=4)
    axes.grid(axis="y")
    order_ticks(axes, orders)


def box_plots(lookup: Lookup, boxes: pd.DataFrame) -> bytes:
    orders = lookup.charted_orders
    boxes = boxes[boxes["episode_order"].astype(str).isin(orders)]
    time_at_risk = say("{units:capital} at risk", units=time_units(lookup.study))
    with figure(5.2, 3.8, fit=False) as drawn:
        above, below = drawn.subplots(2, 1, sharex=True, gridspec_kw={"hspace": 0.3})
        drawn.subplots_adjust(left=0.13, right=0.98, bottom=0.13, top=0.93)
        panels = [(above, True, say("Ended in an episode")), (below, False, say("Ended without one"))]
        samples = {}  # for the legend
        for axes, event, title in panels:
            for arm in lookup.arms:
                rows = rows_of_arm(boxes[boxes["event"] == event], arm)
                if not rows.empty:
                    samples[arm] = _draw_boxes(axes, lookup, rows, arm)
            axes.use_sticky_edges = False
            axes.set(title=title, ylabel=time_at_risk, ylim=(0, None))
            axes.locator_params(axis="y", nbins=4)
            axes.grid(axis="y")
        order_ticks(below, orders)
        below.set_xlabel(_order_label(orders))
        if lookup.study.exposure:
            arms = [arm for arm in lookup.arms if arm in samples]
            drawn.legend([samples[arm] for arm in arms], [arm_name(arm) for arm in arms], loc="upper right", ncols=2)
        return png(drawn)


def _draw_boxes(axes: "Axes", lookup: Lookup, boxes: pd.DataFrame, arm: Group) -> "Rectangle":
    places = boxes["episode_order"].astype(str).map(lookup.charted_orders.index)
    x = places.to_numpy(dtype=float) + 0.19 * _SIDES[arm]
    days = boxes[["p5", "p25", "p50", "p75", "p95"]].to_numpy()
    p5, p25, p50, p75, p95 = days.T / DAYS_IN[lookup.study.time_unit]
    edge = LINES[arm]["color"]
    axes.vlines(x, p5, p95, color=edge, linewidth=1, zorder=1)
    bars = axes.bar(x, p75 - p25, 0.3, p25, color=_FILLS[arm], edgecolor=edge, linewidth=1, zorder=2)
    axes.hlines(p50, x - 0.15, x + 0.15, color=INK, linewidth=1.6, zorder=3)
    return bars.patches[0]


def since_entry(lookup: Lookup, curves: pd.DataFrame) -> bytes:
    study = lookup.study
    labels = {"exposed": say("Exposed at entry"), "unexposed": say("Unexposed at entry")}
    with figure(5.2, 2.8, fit=False) as drawn:
        axes = drawn.add_axes((0.13, 0.17, 0.84, 0.79))
        for arm in lookup.arms:
            days = rows_of_arm(curves, arm)
            if days.empty:
                continue
            # The last few persons would make the curve leap.
            days = days[days["followed"] >= days["followed"].max() / 10]
            time = np.r_[0, days["day"]] / DAYS_IN[study.time_unit]
            style: dict[str, Any] = LINES[arm] | {"marker": None, "label": labels.get(arm)}
            axes.step(time, np.r_[0, days["mean_episodes"]], where="post", **style)
        axes.set(xlabel=say("{units:capital} since entry", units=time_units(study)), xlim=(0, None))
        axes.set(ylabel=say("Episodes per person"), ylim=(0, None))
        axes.grid(axis="y")
        if study.exposure:
            axes.legend(loc="upper left")
        return png(drawn)

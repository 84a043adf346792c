"""Kaplan-Meier curves in the report: a chart for each order, with its numbers at risk, and a table."""

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from surveillance.core.formats import fixed, number
from surveillance.core.messages import say
from surveillance.methods.arrays import Floats
from surveillance.methods.relapse.estimates import Group
from surveillance.relapse.curves import LANDMARKS, at_risk_on, landmark_measure
from surveillance.relapse.lookup import Lookup
from surveillance.relapse.report.cells import EMPTY, ReportTable, name_of, with_limits
from surveillance.relapse.report.charts import LINES, arm_name, rows_of_arm
from surveillance.relapse.wording import time_units
from surveillance.settings.study import DAYS_IN
from surveillance.text.charts import MUTED, figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# In inches: a panel's plot, the room above it for its title, and that below for its numbers at risk.
_PLOT, _ABOVE, _BELOW, _ROW = 1.25, 0.35, 0.25, 0.17
_FOOT = 0.3


def chart(lookup: Lookup, curves: pd.DataFrame) -> bytes:
    """One panel for each order, all on one scale."""
    orders, study = lookup.charted_orders, lookup.study
    curves = curves[curves["episode_order"].astype(str).isin(orders)]
    days_in_unit = DAYS_IN[study.time_unit]
    longest = curves["days"].max() / days_in_unit
    panel = _ABOVE + _PLOT + _BELOW + _ROW * len(lookup.arms)
    height = panel * len(orders) + _FOOT

    with figure(5.2, height, fit=False) as drawn:
        for place, order in enumerate(orders):
            bottom = height - place * panel - _ABOVE - _PLOT
            axes = drawn.add_axes((0.25, bottom / height, 0.69, _PLOT / height))
            ticks = _set_scales(axes, longest)
            axes.set(title=name_of(order), ylabel=say("Still free, %"))
            for row, arm in enumerate(lookup.arms):
                curve = rows_of_arm(curves[curves["episode_order"] == int(order)], arm)
                _draw_curve(axes, curve, arm, days_in_unit)
                _write_at_risk(axes, row, arm, ticks, at_risk_on(curve, ticks * days_in_unit))
            if study.exposure and place == 0:
                axes.legend(loc="lower right", bbox_to_anchor=(1.03, 0.97), ncols=2, columnspacing=1)
        label = say("{units:capital} since the spell began (beneath: spells at risk)", units=time_units(study))
        drawn.supxlabel(label, y=0.05 / height, color=MUTED, fontsize=10)
        return png(drawn)


def _set_scales(axes: "Axes", longest: float) -> Floats:
    """Gives the ticks of time."""
    axes.set(xlim=(0, longest), ylim=(0, 103), yticks=[0, 50, 100])
    axes.grid(axis="y")
    axes.locator_params(axis="x", nbins=5, steps=[1, 2, 3, 5, 10])
    ticks = np.array([tick for tick in axes.get_xticks() if 0 <= tick <= longest])
    axes.set_xticks(ticks, [number(tick) for tick in ticks])
    return ticks


def _draw_curve(axes: "Axes", curve: pd.DataFrame, arm: Group, days_in_unit: float) -> None:
    time = curve["days"].to_numpy() / days_in_unit
    style: dict[str, Any] = LINES[arm] | {"marker": None, "label": arm_name(arm), "linewidth": 1.3}
    axes.step(np.r_[0, time], 100 * np.r_[1, curve["free_of_relapse"]], where="post", **style)
    lower, upper = 100 * curve["lower"], 100 * curve["upper"]
    axes.fill_between(time, lower, upper, step="post", color=style["color"], alpha=0.15, linewidth=0)


def _write_at_risk(axes: "Axes", row: int, arm: Group, ticks: Floats, at_risk: Floats) -> None:
    y = -(_BELOW + _ROW * (row + 0.5)) / _PLOT
    style: dict[str, Any] = {"color": LINES[arm]["color"], "fontsize": 9, "va": "center"}
    axes.text(-0.35, y, arm_name(arm), transform=axes.transAxes, **style)
    for tick, spells in zip(ticks, at_risk, strict=True):
        axes.text(tick, y, fixed(spells), transform=axes.get_xaxis_transform(), ha="center", **style)


def _percent(value: float) -> str:
    return fixed(value, 1)


def table(lookup: Lookup) -> ReportTable | None:
    """None if no spell lasts until the first landmark."""
    lines = [(order, arm) for order in lookup.charted_orders for arm in lookup.arms]
    cells = {}
    for days in LANDMARKS:
        shares = [lookup.get(landmark_measure(days), order, arm, "log_log").times(100) for order, arm in lines]
        if any(share.is_known for share in shares):
            cells[days] = [with_limits(share, _percent) if share.is_known else EMPTY for share in shares]
    if not cells:
        return None

    rows = []
    for place, (order, arm) in enumerate(lines):
        label = name_of(order)
        if lookup.study.exposure:
            label = say("{episode}: {arm}", episode=label, arm=arm_name(arm))
        rows.append((label, [column[place] for column in cells.values()]))
    header = [say("Day {days:whole}", days=days) for days in cells]
    return ReportTable("free-of-relapse", say("Percent still free of that episode"), header, rows)

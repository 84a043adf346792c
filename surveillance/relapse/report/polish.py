"""A median polish in the report: its chart and its table."""

from dataclasses import replace
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np

from surveillance.core.messages import say
from surveillance.methods.relapse.arms import FREQUENCY, Basis
from surveillance.methods.relapse.polish import diagnostic_slope
from surveillance.relapse.lookup import Lookup
from surveillance.relapse.patterns import PolishedTable
from surveillance.relapse.report.cells import ReportTable, TableCell, name_of, without_limits
from surveillance.relapse.report.charts import order_ticks, shortened
from surveillance.relapse.wording import rate_unit
from surveillance.text.charts import BLUE, GREY, MUTED, figure, png

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_PERCENT = 100
_ABOVE_THE_PANEL = (-0.08, 0.95)


def chart(risks: PolishedTable, column: str) -> bytes:
    """Four panels: the two effects, the residuals, and the diagnostic plot before and after the refit."""
    fit = risks.additive
    strata = [shortened(stratum, 9) for stratum in risks.strata]
    with figure(5.2, 4.8, fit=False) as drawn:
        (rows, columns), (residuals, diagnostic) = drawn.subplots(2, 2, gridspec_kw={"hspace": 0.62, "wspace": 0.34})
        drawn.subplots_adjust(left=0.1, right=0.98, bottom=0.11, top=0.94)

        rows.bar(range(len(risks.orders)), fit.rows * _PERCENT, 0.5, color=BLUE)
        rows.set_title(say("Effect of order"))

        columns.bar(range(len(strata)), fit.columns * _PERCENT, 0.5, color=BLUE)
        columns.set_title(say("Effect of {column}", column=shortened(column, 16)))
        names_fit = len("".join(strata)) < 20
        columns.set_xticks(range(len(strata)), strata, rotation=0 if names_fit else 60, fontsize=8)
        columns.sharey(rows)

        _draw_residuals(residuals, risks, strata)
        for axes in (rows, residuals):
            order_ticks(axes, risks.orders)
            axes.tick_params(axis="x", labelsize=10 if len(risks.orders) < 8 else 6)

        _draw_diagnostic(diagnostic, risks)
        for axes in (rows, columns, residuals, diagnostic):
            axes.axhline(0, color=GREY, linewidth=0.8, zorder=0)
            axes.locator_params(axis="y", nbins=4)
        return png(drawn)


def _draw_residuals(axes: "Axes", risks: PolishedTable, strata: list[str]) -> None:
    for name, values, marker in zip(strata, risks.additive.residuals.T, cycle("osD^vP")):
        # The space keeps a name that starts with "_" in the legend.
        axes.plot(values * _PERCENT, marker, markersize=4.5, fillstyle="none", label=f" {name}")
    axes.set_title(say("Residuals"), pad=17)
    if len(strata) <= 4:
        axes.legend(
            ncols=4,
            fontsize=7,
            loc="lower left",
            bbox_to_anchor=_ABOVE_THE_PANEL,
            handletextpad=-0.5,
            columnspacing=0.2,
        )


def _draw_diagnostic(axes: "Axes", risks: PolishedTable) -> None:
    fit, refit = risks.additive, risks.refit
    x, y = fit.comparison_values.ravel() * _PERCENT, fit.residuals.ravel() * _PERCENT
    axes.plot(x, y, "o", color=BLUE, markersize=4, label=say("additive"))
    if refit:
        ends = np.array([x.min(), x.max()])
        axes.plot(ends, diagnostic_slope(fit) * ends, color=BLUE, linewidth=1)
        x, y = refit.comparison_values.ravel() * _PERCENT, refit.residuals.ravel() * _PERCENT
        axes.plot(x, y, "x", color=MUTED, markersize=5, label=say("refitted"))
        axes.legend(ncols=2, fontsize=7, loc="lower left", bbox_to_anchor=_ABOVE_THE_PANEL, handletextpad=0)
    axes.set_title(say("Diagnostic plot"), pad=17)
    axes.set_xlabel(say("Comparison value"))
    axes.locator_params(axis="x", nbins=4)


def table(lookup: Lookup, polished: PolishedTable, column: str, basis: Basis) -> ReportTable:
    if basis == "rate":
        places = 2
        caption = say(
            "Median polish of the rate {unit}: "
            "residuals, with effects at the edges and the typical value in the corner",
            unit=rate_unit(lookup),
        )
    else:
        places = 1
        caption = say(
            "Median polish of the risk, in percentage points: "
            "residuals, with effects at the edges and the typical value in the corner"
        )

    def cell(part: str, episodes: str, stratum: str = "") -> TableCell:
        indicator = lookup.get(f"{FREQUENCY[basis]}_polish_{part}", episodes, by=column, stratum=stratum)
        shown = round(indicator.estimate * lookup.multiplier(basis), places)
        return without_limits(replace(indicator, estimate=shown))

    rows = []
    for order in polished.orders:
        if order in lookup.shown_orders:
            residuals = [cell("residual", order, stratum) for stratum in polished.strata]
            rows.append((name_of(order), [*residuals, cell("row", order)]))
    effects = [cell("column", "all", stratum) for stratum in polished.strata]
    rows.append((say("Effect of stratum"), [*effects, cell("overall", "all")]))
    return ReportTable(f"{basis}-polish-by-{column}", caption, [*polished.strata, say("Effect of order")], rows)

"""A median polish in four panels: the effects, the residuals, and the diagnostic plot before and after the refit."""

from itertools import cycle

import numpy as np

from surveillance.methods.relapse.polish import diagnostic_slope
from surveillance.relapse.report.charts import order_ticks, short
from surveillance.relapse.report.result import PolishedTable
from surveillance.text.charts import BLUE, GREY, MUTED, figure, png


def polish_chart(polished: PolishedTable, factor: float) -> bytes:
    fit, refit = polished.additive, polished.refit
    orders, strata = [str(order) for order in polished.table.index], [short(each, 9) for each in polished.table.columns]
    with figure(5.2, 4.8, fit=False) as drawn:
        (rows, columns), (residuals, diagnostic) = drawn.subplots(2, 2, gridspec_kw={"hspace": 0.62, "wspace": 0.34})
        drawn.subplots_adjust(left=0.1, right=0.98, bottom=0.11, top=0.94)

        rows.bar(range(len(orders)), fit.rows * factor, 0.5, color=BLUE)
        rows.set_title("Effect of order")
        columns.bar(range(len(strata)), fit.columns * factor, 0.5, color=BLUE)
        columns.set_title(f"Effect of {short(polished.column, 16)}")
        columns.set_xticks(range(len(strata)), strata, rotation=0 if len("".join(strata)) < 20 else 60, fontsize=8)
        columns.sharey(rows)

        for name, values, marker in zip(strata, fit.residuals.T, cycle("osD^vP")):
            residuals.plot(values * factor, marker, markersize=4.5, fillstyle="none", label=f" {name}")
        residuals.set_title("Residuals", pad=17)
        if len(strata) <= 4:
            place = {"loc": "lower left", "bbox_to_anchor": (-0.08, 0.95), "handletextpad": -0.5, "columnspacing": 0.2}
            residuals.legend(ncols=4, fontsize=7, **place)
        for axes in (rows, residuals):
            order_ticks(axes, orders)
            axes.tick_params(axis="x", labelsize=10 if len(orders) < 8 else 6)

        comparison = fit.comparison_values.ravel() * factor
        diagnostic.plot(comparison, fit.residuals.ravel() * factor, "o", color=BLUE, markersize=4, label="additive")
        if refit:
            ends = np.array([comparison.min(), comparison.max()])
            diagnostic.plot(ends, diagnostic_slope(fit) * ends, color=BLUE, linewidth=1)
            after = refit.comparison_values.ravel() * factor, refit.residuals.ravel() * factor
            diagnostic.plot(*after, "x", color=MUTED, markersize=5, label="refitted")
            diagnostic.legend(ncols=2, fontsize=7, loc="lower left", bbox_to_anchor=(-0.08, 0.95), handletextpad=0)
        diagnostic.set_title("Diagnostic plot", pad=17)
        diagnostic.set_xlabel("Comparison value")
        diagnostic.locator_params(axis="x", nbins=4)
        for axes in (rows, columns, residuals, diagnostic):
            axes.axhline(0, color=GREY, linewidth=0.8, zorder=0)
            axes.locator_params(axis="y", nbins=4)
        return png(drawn)

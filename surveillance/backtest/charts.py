"""The backtest's charts. Each method has a row, so none needs a colour of its own."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from surveillance.backtest.result import ANY, Backtest
from surveillance.core.formats import number, percent
from surveillance.text import charts


def trade_off(result: Backtest) -> bytes:
    """What each method costs in alerts, beside what it finds."""
    summary = result.summary
    colours = [charts.INK if method == ANY else charts.BLUE for method in result.methods]
    with charts.figure(4.6, 0.6 + 0.3 * len(summary)) as figure:
        cost, gain = figure.subplots(1, 2, sharey=True)
        panels = [
            (cost, "Alerts a year", summary["alerts_per_year"], number),
            (gain, "Planted outbreaks found", summary["detection"], percent),
        ]
        for axes, title, values, wording in panels:
            bars = axes.barh(result.methods, values.fillna(0), height=0.62, color=colours)
            axes.bar_label(bars, ["not assessed" if np.isnan(each) else wording(each) for each in values], padding=3)
            axes.set(title=title, xticks=[], xlim=(0, 1.35 * (1 if axes is gain else values.max() or 1)))
            axes.spines["bottom"].set_visible(False)
            axes.tick_params(length=0)
        cost.invert_yaxis()
        return charts.png(figure)


def by_size(result: Backtest) -> bytes:
    """The share found for each shape and size, as shaded figures."""
    shapes, sizes = sorted(result.planted["shape"].unique(), reverse=True), sorted(result.planted["size"].unique())
    with charts.figure(4.6, 1.05 + 0.28 * len(result.methods)) as figure:
        for axes, shape in zip(figure.subplots(1, len(shapes), sharey=True, squeeze=False)[0], shapes, strict=True):
            shares = result.detection.xs(shape).unstack().reindex(index=result.methods, columns=sizes).to_numpy()
            axes.imshow(shares, cmap="Blues", vmin=0, vmax=1.15, aspect="auto")
            for (row, column), share in np.ndenumerate(shares):
                text, colour = "–" if np.isnan(share) else f"{100 * share:.0f}", "white" if share > 0.7 else charts.INK
                axes.text(column, row, text, color=colour, ha="center", va="center")
            axes.set_xticks(range(len(sizes)), map(str, sizes))
            axes.set_yticks(range(len(result.methods)), result.methods)
            axes.set_title(f"{shape.capitalize()}, % found")
            axes.spines[:].set_visible(False)
            axes.tick_params(length=0)
        figure.supxlabel("Size, in standard deviations", color=charts.MUTED, fontsize=10)
        return charts.png(figure)


def course(periods: pd.DataFrame, methods: Sequence[str]) -> bytes:
    """One series' counts, above a row of marks for each method's signals."""
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
    from matplotlib.ticker import MaxNLocator

    starts, strip = periods["period_start"].to_numpy(), 0.18 * len(methods)
    with charts.figure(4.6, 2.1 + strip) as figure:
        counts, marks = figure.subplots(2, sharex=True, height_ratios=[1.5, strip])
        counts.fill_between(starts, periods["observed"], step="mid", color=charts.GREY, linewidth=0, label="cases")
        counts.plot(starts, periods["expected"], color=charts.BLUE, linewidth=1.2, label="expected")
        counts.set_ylim(0, None)
        counts.yaxis.set_major_locator(MaxNLocator(4, integer=True))
        counts.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=2, borderpad=0, borderaxespad=0.2)
        for row, method in enumerate(methods):
            signalled = starts[[method in each for each in periods["methods"]]]
            marks.plot(signalled, [row] * len(signalled), "|", color=charts.RED, markersize=7, markeredgewidth=1.4)
        marks.set_yticks(range(len(methods)), methods, fontsize=9)
        marks.set_ylim(len(methods) - 0.4, -0.6)
        marks.grid(axis="y")
        marks.tick_params(axis="y", length=0)
        dates = AutoDateLocator(minticks=2, maxticks=6)  # type: ignore[no-untyped-call]
        marks.xaxis.set(major_locator=dates, major_formatter=ConciseDateFormatter(dates))  # type: ignore[no-untyped-call]
        return charts.png(figure)

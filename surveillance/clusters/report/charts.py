"""The three pictures of a cluster report: when, where, and how unusual."""

from typing import TYPE_CHECKING

import numpy as np

from surveillance.clusters.report.evidence import Evidence
from surveillance.core.formats import number
from surveillance.methods.clusters.finding import Null
from surveillance.methods.clusters.space import Points
from surveillance.text.charts import BLUE, GREY, INK, PALE_BLUE, RED, figure, png

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from matplotlib.legend import Legend

_MOST_BARS = 110


def epidemic_curve(evidence: Evidence) -> bytes | None:
    from matplotlib.dates import AutoDateLocator, ConciseDateFormatter
    from matplotlib.ticker import MaxNLocator

    if evidence.starts is None or evidence.last_day is None:
        return None
    starts, highlights = evidence.starts, evidence.highlights
    daily = bool(starts.size == (evidence.last_day - starts[0]).astype(int) + 1)
    fewest = -(-starts.size // _MOST_BARS)
    together = 7 * -(-fewest // 7) if daily and fewest > 1 else fewest
    edges = np.append(starts[::together], evidence.last_day + 1)
    dated = ~np.isnat(evidence.day)
    when, count = evidence.day[dated], evidence.count[dated]
    with figure() as drawn:
        axes = drawn.subplots()
        for first, last in highlights.spans:
            axes.axvspan(*np.array([first, last + 1]), color=PALE_BLUE, linewidth=1, zorder=0)
        layers = [(count, GREY if evidence.marked.any() else BLUE, highlights.others)]
        if evidence.marked.any() and count[~evidence.marked[dated]].any():
            layers.append((count * evidence.marked[dated], RED, highlights.name))
        for weights, colour, name in layers:
            heights = np.bincount(np.searchsorted(edges, when, side="right") - 1, weights, edges.size - 1)
            axes.bar(edges[:-1], heights, 0.88 * np.diff(edges).astype(float), align="edge", color=colour, label=name)
        unit = "day" if daily else "period"
        axes.set_title(f"Cases in each {unit}" if together == 1 else f"Cases in each {together} {unit}s")
        locator = AutoDateLocator(minticks=3, maxticks=8)  # type: ignore[no-untyped-call]
        axes.xaxis.set(major_locator=locator, major_formatter=ConciseDateFormatter(locator))  # type: ignore[no-untyped-call]
        axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
        axes.margins(x=0.01)
        axes.grid(axis="y")
        if len(layers) > 1:
            _legend(drawn)
        return png(drawn)


def case_map(evidence: Evidence) -> bytes | None:
    """Plain axes: no tile is fetched, so no case's place leaves the machine."""
    from matplotlib.artist import setp
    from matplotlib.patches import Circle

    placed = evidence.points.known
    if not placed.any():
        return None
    points, highlights, marked = evidence.points[placed], evidence.highlights, evidence.marked[placed]
    count = evidence.count[placed] if highlights.others != "Controls" else np.ones(len(points))
    origin = highlights.circles[0][0] if highlights.circles else np.median(points.coordinates, axis=0)
    size = float(np.clip(6000 / len(points.distinct()[0]), 2, 22))
    most = np.bincount(points.distinct()[1], count).max()
    with figure(5.2, 5.0) as drawn:
        axes = drawn.subplots()
        plain = GREY if marked.any() else BLUE
        for chosen, colour, shape, name in (
            (~marked, plain, "o", highlights.others),
            (marked, RED, "D", highlights.name),
        ):
            if count[chosen].any():
                places, place = points[chosen & (count > 0)].distinct()
                cases = np.bincount(place, count[chosen & (count > 0)])
                area = size * (1 + (cases - 1) * min(1, 12 / most))
                x, y = places.flattened(origin).T
                axes.scatter(x, y, area, colour, marker=shape, alpha=0.75, linewidths=0, label=name)
        for rank, (centre, radius) in enumerate(highlights.circles, start=1):
            x, y = Points(centre[None], points.geographic).flattened(origin)[0]
            axes.add_patch(Circle((x, y), radius, fill=False, edgecolor=INK, linewidth=1.2))
            axes.annotate(str(rank), (x, y + radius), (0, 4), textcoords="offset points", ha="center", weight="bold")
        axes.set_aspect("equal", adjustable="datalim")
        axes.ticklabel_format(style="plain", useOffset=False)
        axes.locator_params(nbins=5)
        if points.geographic:
            axes.set(xlabel=f"km east of longitude {origin[0]:.2f}", ylabel=f"km north of latitude {origin[1]:.2f}")
        else:
            axes.set(xlabel="x", ylabel="y")
        if marked.any():
            for handle in filter(None, _legend(drawn).legend_handles):
                setp(handle, sizes=[30])
        return png(drawn)


def null_distribution(null: Null, name: str) -> bytes:
    from matplotlib.ticker import MaxNLocator, PercentFormatter

    low, high = null.values.min(), null.values.max()
    whole = bool((null.values == np.round(null.values)).all())
    width = np.ceil((high - low + 1) / 40) if whole else (high - low) / 40 or 1
    edges = low - whole / 2 + width * np.arange(np.floor((high - low) / width) + 2)
    with figure(height=2.5) as drawn:
        axes = drawn.subplots()
        share = np.histogram(null.values, edges)[0] / null.values.size
        axes.bar(edges[:-1], share, width, align="edge", color=GREY, label="By chance")
        axes.axvline(null.observed, color=RED, linewidth=2, label=f"Observed: {number(null.observed)}")
        axes.set_xlabel(name[0].upper() + name[1:])
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=whole))
        axes.yaxis.set(major_locator=MaxNLocator(4, steps=[1, 2, 5, 10]), major_formatter=PercentFormatter(1, 0))
        axes.grid(axis="y")
        _legend(drawn)
        return png(drawn)


def _legend(drawn: "Figure") -> "Legend":
    return drawn.legend(loc="outside lower center", ncols=2)

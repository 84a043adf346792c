"""Grimson's test and Moran's I on a sample: in time, in space, or in both."""

from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from surveillance.clusters.options import CellOptions, GrimsonOptions
from surveillance.clusters.report.evidence import Highlights
from surveillance.clusters.report.sentences import against
from surveillance.clusters.result import Answer
from surveillance.clusters.sample import Geography, Sample
from surveillance.clusters.sampling import Need
from surveillance.clusters.tally import Places, Tally, tally
from surveillance.core.errors import InputError
from surveillance.core.formats import number, plural
from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.clusters.finding import Draws, NotAssessed, need_cases, need_several_days
from surveillance.methods.clusters.grimson import Rule, grimson, mark
from surveillance.methods.clusters.moran import moran, moran_figures

DAYS_IN_A_CELL = 7


def cell_needs(options: CellOptions, geography: Geography) -> set[Need]:
    over = _over(options, geography)
    if over == "time" and options.grid:
        raise InputError("A grid is for a test in space. Pass --over both, or leave --grid out.")
    if over == "space" and options.days:
        raise InputError("--days is for a test in time. Pass --over time or --over both.")
    if over != "time" and not options.grid and geography.neighbours is None:
        raise InputError("A test in space needs --neighbours FILE, or --grid SIDE for cases with coordinates.")
    in_space: set[Need] = set() if over == "time" else {"points"} if options.grid else {"areas"}
    return in_space if over == "space" else in_space | {"dates"}


def run_grimson(sample: Sample, options: GrimsonOptions, draws: Draws) -> Answer:
    counted = _tally(sample, options)
    marked = _marks(counted.observed, counted, options, counted.observed.sum())
    finding = grimson(marked[counted.known], counted.adjacency, draws)
    figures: dict[str, Any] = {"over": _over(options, sample.geography)} | finding.figures | {"moran": None}
    with suppress(NotAssessed):
        figures["moran"] = moran_figures(_rates(counted), counted.adjacency)
    touching = np.zeros(marked.size, np.bool_)
    touching[counted.known] = counted.adjacency.touching(marked[counted.known])
    figures["marked_cells"] = cells = _listed(sample, counted, marked, touching, figures["over"])
    spans = cells[cells["touching"]].reindex(columns=["start", "end"]).dropna().drop_duplicates().to_numpy()
    return Answer(
        finding,
        f"Of {_cells(counted, figures['over'])}, {finding.figures['marked']:,} are marked for their many cases. "
        f"They make {plural(finding.statistic, 'pair')} of neighbours, {against(finding.expected)}.",
        "pairs of marked neighbours",
        Highlights(
            spans=[(np.datetime64(first, "D"), np.datetime64(last, "D")) for first, last in spans],
            rows=touching[counted.of_row],
            name="In marked cells that touch",
        ),
        figures,
        counted.notes,
        sample.cases - int(counted.observed.sum()),
    )


def run_grimson_particular(sample: Sample, options: GrimsonOptions, draws: Draws, factors: list[Bools]) -> Answer:
    """Every combination of the factors is a layer of cells; only the one with all of them has neighbours."""
    counted = _tally(sample, options)
    layers, cells = 2 ** len(factors), counted.observed.size
    layer = np.sum([factor * 2**bit for bit, factor in enumerate(factors)], axis=0)
    top, elsewhere = np.zeros(cells, np.bool_), 0
    for each in np.unique(layer):
        observed = np.bincount(counted.of_row[layer == each], minlength=cells).astype(np.float64)
        marked = _marks(observed, counted, options, counted.observed.sum() / layers)
        if each == layers - 1:
            top = marked
        else:
            elsewhere += int(marked.sum())
    finding = grimson(top[counted.known], counted.adjacency, draws, layers, elsewhere)
    return Answer(finding, "", "pairs of marked neighbours")


def run_moran(sample: Sample, options: CellOptions, draws: Draws) -> Answer:
    counted, over = _tally(sample, options), _over(options, sample.geography)
    finding = moran(_rates(counted), counted.adjacency, draws)
    return Answer(
        finding,
        f"Over {_cells(counted, over)}, Moran's I is {number(finding.statistic, 2)}, "
        f"where chance gives {number(finding.expected, 2)}.",
        "Moran's I",
        figures={"over": over, "cells": int(counted.known.sum())} | finding.figures,
        notes=counted.notes,
        left_out=sample.cases - int(counted.observed.sum()),
    )


def _over(options: CellOptions, geography: Geography) -> str:
    if options.over:
        return options.over
    in_space = bool(options.grid) or geography.neighbours is not None
    return "time" if not in_space else "both" if options.days else "space"


def _tally(sample: Sample, options: CellOptions) -> Tally:
    if sample.is_counts and options.days:
        raise InputError("Counts are tested in their own periods. Leave --days out.")
    need_cases(sample.cases)
    over, neighbours = _over(options, sample.geography), sample.geography.neighbours
    if over == "time":
        places = Places.as_one(sample)
    elif options.grid:
        places = Places.of_grid(sample, options.grid)
    else:
        assert neighbours is not None
        places = Places.of_areas(sample, neighbours)
    if over == "space":
        return tally(sample, places, None)
    if not sample.is_counts:
        need_several_days(sample.day)
    counted = tally(sample, places, 1 if sample.is_counts else options.days or DAYS_IN_A_CELL)
    if counted.edges.size <= 2:
        raise NotAssessed("The span studied makes only one cell in time.")
    return counted


def _marks(observed: Floats, counted: Tally, options: GrimsonOptions, total: float) -> Bools:
    need_cases(int(counted.observed.sum()))
    rule: Rule = options.mark or "above" if options.threshold is None else options.threshold
    return mark(observed, total * counted.weight / counted.weight.sum(), rule) & counted.known


def _rates(counted: Tally) -> Floats:
    return counted.observed[counted.known] / counted.weight[counted.known]


def _cells(counted: Tally, over: str) -> str:
    place = "square" if counted.places.areas is None else "area"
    return plural(counted.known.sum(), {"time": "period", "space": place, "both": f"{place}-period"}[over])


def _listed(sample: Sample, counted: Tally, marked: Bools, touching: Bools, over: str) -> pd.DataFrame:
    place, run = np.divmod(np.flatnonzero(marked), counted.edges.size - 1)
    columns: dict[str, Any] = {}
    if over != "time":
        columns |= {"square": place} if counted.places.areas is None else {"area": counted.places.areas[place]}
    if over != "space" and sample.calendar:
        columns["start"] = sample.calendar.starts[counted.edges[run]]
        columns["end"] = sample.calendar.ends[counted.edges[run + 1] - 1]
    columns["observed"] = counted.observed[marked].astype(np.int64)
    columns["expected"] = counted.observed.sum() * counted.weight[marked] / counted.weight.sum()
    return pd.DataFrame(columns | {"touching": touching[marked]})

"""Grimson's test: do the cells with many cases touch, in time, in space, or in both?"""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any, Literal, Self

import numpy as np
import pandas as pd
from pydantic import Field, model_validator

from surveillance.clusters import patches, phrases
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.cell_options import (
    CELL_FILES,
    CellOptions,
    Over,
    cell_needs,
    cells_asked_for,
    cells_in_words,
)
from surveillance.clusters.cells import CellCounts
from surveillance.clusters.definition import Answer, Caption, ClusterTest
from surveillance.core.messages import Counted, Message, sentences
from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.clusters.grimson import Rule, grimson, mark
from surveillance.methods.clusters.moran import moran_figures
from surveillance.methods.clusters.outcome import NotAssessed, Outcome, need_cases


class GrimsonOptions(CellOptions):
    mark: Literal["above", "significant"] | None = Field(
        default=None, description="mark cells above their expected count, or significantly above.  [default: above]"
    )
    threshold: float | None = Field(default=None, ge=0, description="mark cells with more cases than this.")

    @property
    def rule(self) -> Rule:
        if self.threshold is not None:
            return self.threshold
        return self.mark or "above"

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if self.mark and self.threshold is not None:
            raise ValueError(Message("grimson_two_rules", "give mark or threshold, not both."))
        return self


def run(data: CaseData, options: GrimsonOptions) -> Answer:
    cells = cells_asked_for(data, options)
    over = options.divides(data.geography)
    marked = _marks(cells, cells.observed, cells.cases, options.rule)
    outcome = grimson(marked[cells.known], cells.adjacency, options.draws)

    found = patches.Patches(data, cells, over, marked)
    marked_cells = _table(data, cells, over, marked).assign(touching=found.touching[marked])
    moran = None
    with suppress(NotAssessed):
        moran = moran_figures(cells.rates, cells.adjacency)
    return Answer(
        outcome,
        sentences(_sentence(outcome, cells_in_words(cells, over)), found.in_words() if outcome.is_notable else None),
        statistic_name=Message("grimson_statistic", "Pairs of marked neighbours"),
        highlights=found.highlights(Message("grimson_highlight", "In marked cells that touch")),
        figures={
            "over": over,
            **outcome.figures,
            "moran": moran,
            "patches": found.table(),
            "marked_cells": marked_cells,
        },
        notes=cells.notes,
        left_out=data.cases - cells.cases,
    )


def particular_route(data: CaseData, options: GrimsonOptions, factors: Sequence[Bools]) -> Outcome:
    """Every combination of the factors is a layer of cells; only the one with all of them has neighbours."""
    cells = cells_asked_for(data, options)
    layers = 2 ** len(factors)
    layer_of_row = np.sum([factor * 2**bit for bit, factor in enumerate(factors)], axis=0)
    marked_with_all = np.zeros(cells.observed.size, np.bool_)
    marked_elsewhere = 0
    for layer in np.unique(layer_of_row):
        observed = np.bincount(cells.of_row[layer_of_row == layer], minlength=cells.observed.size)
        marked = _marks(cells, observed.astype(np.float64), cells.cases / layers, options.rule)
        if layer == layers - 1:
            marked_with_all = marked
        else:
            marked_elsewhere += int(marked.sum())
    return grimson(marked_with_all[cells.known], cells.adjacency, options.draws, layers, marked_elsewhere)


def _marks(cells: CellCounts, observed: Floats, expected_in_all: float, rule: Rule) -> Bools:
    need_cases(cells.cases)
    return mark(observed, cells.expected(expected_in_all), rule) & cells.known


def _table(data: CaseData, cells: CellCounts, over: Over, marked: Bools) -> pd.DataFrame:
    """One row for each marked cell."""
    place, stretch = np.divmod(np.flatnonzero(marked), cells.stretches)
    columns: dict[str, Any] = {}
    if cells.places.areas is not None:
        columns["area"] = cells.places.areas[place]
    elif over != "time":
        columns["square"] = place
    if over != "space" and data.span:
        columns["start"] = data.span.starts[cells.edges[stretch]]
        columns["end"] = data.span.ends[cells.edges[stretch + 1] - 1]
    columns["observed"] = cells.observed[marked].astype(np.int64)
    columns["expected"] = cells.expected(cells.cases)[marked]
    return pd.DataFrame(columns)


def _sentence(outcome: Outcome, cells: Message) -> Message:
    marked = Message(
        "grimson_marked",
        "Of {cells}, {marked:whole} are marked for their many cases.",
        cells=cells,
        marked=outcome.figures["marked"],
    )
    pairs = Counted(
        "grimson_found",
        "They make {count:whole} pair of neighbours, {against}.",
        "They make {count:whole} pairs of neighbours, {against}.",
        outcome.statistic,
        against=phrases.against(outcome.expected),
    )
    return sentences(marked, pairs)


TEST = ClusterTest(
    title=Message("grimson_title", "Grimson's test"),
    help="in time, space or both: do busy cells touch?",
    options=GrimsonOptions,
    needs=cell_needs,
    run=run,
    files=CELL_FILES,
    takes_counts=True,
    particular_route=particular_route,
    formula="p_normal",
    captions={"patches": patches.CAPTION, "marked_cells": Caption(Message("grimson_marked_cells", "Marked cells"))},
)

"""Patches of marked cells that touch: the where and when of a test on cells."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from surveillance.clusters import phrases
from surveillance.clusters.case_data import CaseData
from surveillance.clusters.cell_options import Over
from surveillance.clusters.cells import CellCounts
from surveillance.clusters.definition import Caption, Dates, Highlights
from surveillance.core.messages import NOTHING, Message, sentences
from surveillance.methods.arrays import Bools, Ints

MOST_LISTED = 20

CAPTION = Caption(
    Message("patches_heading", "Patches"),
    Message(
        "patches_note",
        "The largest runs of busy cells that touch, up to {most} of them. The test is of all together, not of each.",
        most=MOST_LISTED,
    ),
    is_main=True,
    banner="areas",
)


@dataclass(frozen=True)
class _Patch:
    cells: int
    observed: int
    expected: float
    dates: Dates | None
    rows: Ints


class Patches:
    """Two or more marked cells that a path of marked neighbours joins are a patch."""

    def __init__(self, data: CaseData, cells: CellCounts, over: Over, marked: Bools) -> None:
        self._data, self._cells, self._over = data, cells, over
        patch_of_cell = np.full(marked.size, -1)
        patch_of_cell[cells.known] = cells.adjacency.patches(marked[cells.known])
        sizes = np.bincount(patch_of_cell[cells.known])
        cases = np.bincount(patch_of_cell[cells.known], cells.observed[cells.known])
        self.touching: Bools = cells.known & (sizes[patch_of_cell] > 1)
        """The cells that are in a patch."""
        largest = np.lexsort((-cases, -sizes))[:MOST_LISTED]
        self._largest = [self._patch(patch_of_cell == number) for number in largest[sizes[largest] > 1]]

    def _patch(self, inside: Bools) -> _Patch:
        cells = self._cells
        stretches = np.flatnonzero(inside) % cells.stretches
        return _Patch(
            cells=stretches.size,
            observed=int(cells.observed[inside].sum()),
            expected=float(cells.expected(cells.cases)[inside].sum()),
            dates=self._dates(stretches.min(), stretches.max()),
            rows=np.flatnonzero(inside[cells.of_row]),
        )

    def _dates(self, first_stretch: int, last_stretch: int) -> Dates | None:
        span, edges = self._data.span, self._cells.edges
        if span is None:
            return None
        return span.starts[edges[first_stretch]], span.ends[edges[last_stretch + 1] - 1]

    def table(self) -> pd.DataFrame:
        """One row for each of the largest."""
        table = pd.DataFrame({"cells": [patch.cells for patch in self._largest]})
        if self._over != "space":
            dates = np.array([patch.dates for patch in self._largest], "datetime64[D]")
            table["start"], table["end"] = dates.reshape(-1, 2).T
        table["observed"] = [patch.observed for patch in self._largest]
        table["expected"] = [patch.expected for patch in self._largest]
        if self._over != "time" and "area" in self._data.rows:
            table["areas"] = pd.Series([self._data.areas_of(patch.rows) for patch in self._largest], dtype=object)
        return table

    def highlights(self, label: Message) -> Highlights:
        stretches = np.unique(np.flatnonzero(self.touching) % self._cells.stretches)
        spans = [] if self._over == "space" else [self._dates(each, each) for each in stretches]
        return Highlights(spans=list(filter(None, spans)), rows=self.touching[self._cells.of_row], label=label)

    def in_words(self) -> Message:
        """The largest, and any with as many cells."""
        if not self._largest:
            return NOTHING
        first, *others = self._largest[: phrases.MOST_TOLD]
        told = [Message("patch_largest", "The largest patch of busy neighbours is {patch}.", patch=self._told(first))]
        for patch in others:
            if patch.cells == first.cells:
                told.append(Message("patch_tied", "Another, just as large, is {patch}.", patch=self._told(patch)))
        return sentences(*told)

    def _told(self, patch: _Patch) -> Message:
        where = NOTHING if self._over == "time" else self._data.whereabouts(patch.rows)
        when = phrases.when(*patch.dates) if patch.dates else NOTHING
        return phrases.holding(phrases.one_after_another(where, when), patch.observed, patch.expected)

"""Cases counted into cells, which are places by stretches of time, with the share that each should expect."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from surveillance.clusters.case_data import CaseData
from surveillance.clusters.populations import person_time, residents_by_year
from surveillance.core.messages import Counted, Message
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters.cells import Adjacency
from surveillance.methods.clusters.outcome import NotAssessed
from surveillance.methods.clusters.space import Points

MOST_CELLS = 2_000_000

_SOME_COUNTS_UNKNOWN = Message(
    "cells_some_counts_unknown",
    "Some counts are blank or absent. They add nothing to the totals, as if they were 0. "
    "If they are 0, say so with --absent-is-zero when the file is read.",
)
_BY_POPULATION = Message("cells_by_population", "Cases are expected in proportion to the population.")
_POPULATIONS_UNUSED = Message("cells_populations_unused", "The populations do not fit these cells: not used.")


@dataclass(frozen=True)
class Places:
    """Areas, the squares of a grid, or everywhere as one place."""

    of_row: Ints
    adjacency: Adjacency
    areas: "pd.Index[str] | None" = None

    def __len__(self) -> int:
        return self.adjacency.cells

    @classmethod
    def as_one(cls, data: CaseData) -> Self:
        return cls(np.zeros(len(data.rows), np.int64), Adjacency.line(1))

    @classmethod
    def of_areas(cls, data: CaseData, neighbours: pd.DataFrame) -> Self:
        borders = neighbours.query("area != neighbour")
        numbers, areas = pd.factorize(pd.concat([borders["area"], borders["neighbour"]]), sort=True)
        first, second = numbers.reshape(2, -1)
        adjacency = Adjacency.of_pairs(len(areas), first, second)
        return cls(areas.get_indexer(pd.Index(data.area)), adjacency, areas)

    @classmethod
    def of_grid(cls, data: CaseData, side: float) -> Self:
        """Squares stretched a little to fit the points: a sliver at the edge would pass for a quiet place."""
        data.points.need_several()
        assert data.extent is not None
        middle = data.extent.mean(axis=0)
        low, high = Points(data.extent, data.points.geographic).flattened(middle)
        length = high - low
        shape = np.maximum(np.round(length / side), 1)
        _need_few_enough(shape.prod())

        share_across = (data.points.flattened(middle) - low) / np.where(length > 0, length, 1)
        row, column = (share_across * shape).clip(0, shape - 1).astype(np.int64).T
        rows, columns = int(shape[0]), int(shape[1])
        return cls(row * columns + column, Adjacency.grid(rows, columns))


@dataclass(frozen=True)
class CellCounts:
    """Cells are numbered place by place. Each expects cases in proportion to its weight."""

    places: Places
    edges: Ints
    """The period of the span with which each stretch of time begins, and the one after the last."""
    of_row: Ints
    observed: Floats
    weight: Floats
    """0 for a cell that is left out."""
    notes: tuple[Message, ...]

    @property
    def stretches(self) -> int:
        return self.edges.size - 1

    @property
    def cases(self) -> int:
        return int(self.observed.sum())

    @property
    def known(self) -> Bools:
        return self.weight > 0

    @property
    def rates(self) -> Floats:
        """Of the known cells."""
        return self.observed[self.known] / self.weight[self.known]

    @cached_property
    def adjacency(self) -> Adjacency:
        """Among the known cells."""
        return self.places.adjacency.over(self.stretches).among(self.known)

    def expected(self, total: float) -> Floats:
        """Each cell's share of so many cases."""
        return np.asarray(total * self.weight / self.weight.sum())


def count_in_cells(data: CaseData, places: Places, length: int | None) -> CellCounts:
    """Count by place, and by stretches of about `length` of the span's periods; with None, over all time."""
    periods = data.span.starts.size if data.span else 1
    stretches = max(1, round(periods / length)) if length else 1
    edges = np.arange(stretches + 1) * periods // stretches
    cells = len(places) * stretches
    _need_few_enough(cells)
    period = data.span.position(data.day) if data.span and length else 0
    cell = places.of_row * stretches + np.searchsorted(edges, period, side="right") - 1

    weight, notes = _weights(data, places, edges, cell)
    unknown = np.zeros(cells, np.bool_)
    if data.is_counts:
        rows = np.bincount(cell, minlength=cells)
        reports = _sums(data, cell, cells, np.ones(cell.size))
        unknown = reports == 0
        # Over all time, an area with borders and no row at all can only be taken to have had no case.
        if data.absent_is_zero or not length:
            unknown &= rows > 0
        if unknown.any():
            notes.append(_left_out_unknown(int(unknown.sum())))
        is_partial = reports < (rows if data.absent_is_zero else reports.max())
        in_space_and_time = length and len(places) > 1
        if is_partial[~unknown].any() and not in_space_and_time:
            notes.append(_SOME_COUNTS_UNKNOWN)
    unweighted = ~(weight > 0) & ~unknown
    if unweighted.any():
        notes.append(_left_out_unweighted(int(unweighted.sum())))

    weight = np.where(unknown, 0, np.nan_to_num(weight))
    observed = np.where(weight > 0, _sums(data, cell, cells, data.count), 0)
    return CellCounts(places, edges, cell, observed, weight, tuple(notes))


def _sums(data: CaseData, cell: Ints, cells: int, values: Floats) -> Floats:
    """Each cell's sum of the values, over the rows whose count is known."""
    counted = np.isfinite(data.count)
    return np.bincount(cell[counted], values[counted], cells).astype(np.float64)


def _weights(data: CaseData, places: Places, edges: Ints, cell: Ints) -> tuple[Floats, list[Message]]:
    """The counts' own expected or population column, else the populations table, else lengths of time."""
    lengths = np.tile(np.diff(edges).astype(np.float64), len(places))
    for column in ("expected", "population"):
        if data.is_counts and column in data.rows and data.rows[column].notna().any():
            note = Message("cells_by_column", "Cases are expected in proportion to the column {column}.", column=column)
            return _sums(data, cell, lengths.size, _own_weights(data, column)), [note]

    populations = data.geography.populations
    if populations is None:
        return lengths, []
    is_grid = places.areas is None and len(places) > 1
    residents = None if is_grid else residents_by_year(populations, places.areas, data.area)
    if residents is None:
        return lengths, [_POPULATIONS_UNUSED]
    return person_time(residents, data.span, edges).ravel(), [_BY_POPULATION]


def _own_weights(data: CaseData, column: str) -> Floats:
    given = data.rows[column]
    if column == "population":  # a row that only stands for an absent zero has none of its own
        area = data.area.fillna("").to_numpy()
        given = given.groupby(area).ffill().groupby(area).bfill()
    return given.to_numpy(np.float64)


def _left_out_unknown(cells: int) -> Message:
    return Counted(
        "cells_left_out_unknown",
        "Left out {count:whole} cell whose count is blank or absent. If they had no cases, pass --absent-is-zero.",
        "Left out {count:whole} cells whose count is blank or absent. If they had no cases, pass --absent-is-zero.",
        cells,
    )


def _left_out_unweighted(cells: int) -> Message:
    return Counted(
        "cells_left_out_unweighted",
        "Left out {count:whole} cell with no population or expected count.",
        "Left out {count:whole} cells with no population or expected count.",
        cells,
    )


def _need_few_enough(cells: float) -> None:
    if cells > MOST_CELLS:
        raise NotAssessed(
            Message("cells_too_many", "That makes more than {most:whole} cells. Choose larger ones.", most=MOST_CELLS)
        )

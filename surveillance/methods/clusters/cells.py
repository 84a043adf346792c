"""Cells and which of them touch: periods, areas, squares of a grid, or areas by periods."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from surveillance.core.messages import Message
from surveillance.methods.arrays import Bools, Ints
from surveillance.methods.clusters.outcome import NotAssessed


@dataclass(frozen=True)
class Adjacency:
    """Cells numbered from 0. Each pair of neighbours is listed once."""

    cells: int
    first: Ints
    second: Ints

    @classmethod
    def of_pairs(cls, cells: int, first: Ints, second: Ints) -> Self:
        """From pairs that may be repeated, reversed, or of a cell with itself."""
        low, high = np.minimum(first, second), np.maximum(first, second)
        distinct = np.unique((low * cells + high)[low < high])  # each pair as one number
        return cls(cells, *np.divmod(distinct, max(cells, 1)))

    @classmethod
    def line(cls, cells: int) -> Self:
        return cls(cells, np.arange(cells - 1), np.arange(1, cells))

    @classmethod
    def grid(cls, rows: int, columns: int) -> Self:
        """Squares, row by row, that share a side."""
        cell = np.arange(rows * columns).reshape(rows, columns)
        left_or_above = np.append(cell[:, :-1], cell[:-1])
        right_or_below = np.append(cell[:, 1:], cell[1:])
        return cls(cell.size, left_or_above, right_or_below)

    def over(self, periods: int) -> Self:
        """Each cell in each period: the same or a neighbouring cell, in the same or a neighbouring period."""
        cell = np.arange(self.cells * periods).reshape(self.cells, periods)
        one, other = cell[self.first], cell[self.second]
        # Neighbours in one period; a cell and itself next period; neighbours a period apart, both ways.
        first = [one, cell[:, :-1], one[:, :-1], one[:, 1:]]
        second = [other, cell[:, 1:], other[:, 1:], other[:, :-1]]
        return type(self)(cell.size, np.concatenate(first, axis=None), np.concatenate(second, axis=None))

    def among(self, kept: Bools) -> Self:
        """These cells alone, numbered afresh."""
        number = np.cumsum(kept) - 1
        stays = kept[self.first] & kept[self.second]
        return type(self)(int(kept.sum()), number[self.first[stays]], number[self.second[stays]])

    def patches(self, marked: Bools) -> Ints:
        """A number for each cell, which marked cells share when a path of marked neighbours joins them."""
        joined = marked[self.first] & marked[self.second]
        first, second = self.first[joined], self.second[joined]
        borders = coo_array((np.ones(first.size), (first, second)), (self.cells, self.cells))
        return np.asarray(connected_components(borders, directed=False)[1], np.int64)

    def pairs(self) -> list[tuple[Ints, Ints]]:
        """The neighbours, as one block of pairs."""
        return [(self.first, self.second)]

    def need_neighbours(self) -> None:
        if self.first.size == 0:
            raise NotAssessed(Message("cluster_no_neighbours", "No two cells are neighbours."))

    @property
    def neighbours(self) -> Ints:
        """How many each cell has."""
        return np.bincount(np.append(self.first, self.second), minlength=self.cells)

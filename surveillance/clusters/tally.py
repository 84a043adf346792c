"""A sample counted into cells, with the share of the cases that each cell should expect."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from surveillance.clusters.sample import Sample
from surveillance.core.formats import plural
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters.cells import Adjacency
from surveillance.methods.clusters.finding import NotAssessed
from surveillance.methods.clusters.space import Points

MOST_CELLS = 2_000_000


@dataclass(frozen=True)
class Places:
    """Areas, the squares of a grid, or everywhere as one place."""

    of_row: Ints
    adjacency: Adjacency
    areas: "pd.Index[str] | None" = None

    @classmethod
    def as_one(cls, sample: Sample) -> "Places":
        return cls(np.zeros(len(sample.rows), np.int64), Adjacency.line(1))

    @classmethod
    def of_areas(cls, sample: Sample, neighbours: pd.DataFrame) -> "Places":
        borders = neighbours.query("area != neighbour")
        number, areas = pd.factorize(pd.concat([borders["area"], borders["neighbour"]]), sort=True)
        return cls(
            areas.get_indexer(pd.Index(sample.area)), Adjacency.of_pairs(len(areas), *number.reshape(2, -1)), areas
        )

    @classmethod
    def of_grid(cls, sample: Sample, side: float) -> "Places":
        """Squares stretched a little to fit the points: a sliver at the edge would pass for a quiet place."""
        sample.points.need_several()
        assert sample.extent is not None
        flat = sample.points.flattened(sample.extent.mean(axis=0))
        corners = Points(sample.extent, sample.points.geographic).flattened(sample.extent.mean(axis=0))
        length = corners[1] - corners[0]
        shape = np.maximum(np.round(length / side), 1)
        _need_few_enough(shape.prod())
        across = ((flat - corners[0]) / np.where(length > 0, length, 1) * shape).clip(0, shape - 1).astype(np.int64)
        return cls(across[:, 0] * int(shape[1]) + across[:, 1], Adjacency.grid(int(shape[0]), int(shape[1])))


@dataclass(frozen=True)
class Tally:
    """Cells are places by runs of time, place by place. A weight of 0 means that the cell is left out."""

    places: Places
    edges: Ints
    """Where in the calendar each run of time begins, and where the last ends."""
    of_row: Ints
    observed: Floats
    weight: Floats
    notes: tuple[str, ...]

    @property
    def known(self) -> Bools:
        return self.weight > 0

    @cached_property
    def adjacency(self) -> Adjacency:
        """Among the known cells."""
        return self.places.adjacency.over(self.edges.size - 1).among(self.known)


def tally(sample: Sample, places: Places, length: int | None) -> Tally:
    """Count by place, and by runs of about `length` of the calendar's periods; with None, over all time."""
    periods = 1 if sample.calendar is None else sample.calendar.starts.size
    runs = max(1, round(periods / length)) if length else 1
    edges = np.arange(runs + 1) * periods // runs
    cells = places.adjacency.cells * runs
    _need_few_enough(cells)
    position = sample.calendar.position(sample.day) if sample.calendar and length else 0
    cell = places.of_row * runs + np.searchsorted(edges, position, side="right") - 1

    weight, notes = _weights(sample, places, edges, cell)
    counted = np.isfinite(sample.count)
    unknown = np.zeros(cells, np.bool_)
    if sample.is_counts and not sample.absent_is_zero:
        reports = np.bincount(cell[counted], minlength=cells)
        # Over all time, an area that has borders and no row at all can only be taken to have had no case.
        unnamed = (np.bincount(cell, minlength=cells) == 0) & (not length)
        unknown = (reports == 0) & ~unnamed
        if unknown.any():
            advice = "If they had no cases, pass --absent-is-zero."
            notes.append(f"Left out {plural(unknown.sum(), 'cell')} whose count is blank or absent. {advice}")
        if (reports[~unknown] < reports.max()).any() and not (length and places.adjacency.cells > 1):
            notes.append("Some counts are blank or absent. They add nothing to the totals, as if they were 0.")
    if lacking := int((~(weight > 0) & ~unknown).sum()):
        notes.append(f"Left out {plural(lacking, 'cell')} with no population or expected count.")
    weight = np.where(unknown, 0, np.nan_to_num(weight))
    observed = np.bincount(cell[counted], sample.count[counted], cells)
    return Tally(places, edges, cell, np.where(weight > 0, observed, 0), weight, tuple(notes))


def _weights(sample: Sample, places: Places, edges: Ints, cell: Ints) -> tuple[Floats, list[str]]:
    """The counts' own expected or population column, else the populations table, else the runs' lengths."""
    runs = edges.size - 1
    cells = places.adjacency.cells * runs
    for column in ("expected", "population") if sample.is_counts else ():
        if column in sample.rows and sample.rows[column].notna().any():
            given = sample.rows[column]
            if column == "population":  # a row that only stands for an absent zero has none of its own
                by_area = sample.area.fillna("").to_numpy()
                given = given.groupby(by_area).ffill().groupby(by_area).bfill()
            counted = np.isfinite(sample.count)
            weight = np.bincount(cell[counted], given.to_numpy(np.float64)[counted], cells).astype(np.float64)
            return weight, [f"Cases are expected in proportion to the column {column}."]
    residents = _residents(sample, places)
    if residents is None:
        unused = [] if sample.geography.populations is None else ["The populations do not fit these cells: not used."]
        return np.tile(np.diff(edges).astype(np.float64), places.adjacency.cells), unused
    by_year, years = residents
    # The latest figure at or before each year; before the first, the first.
    year = years[-1:] if sample.calendar is None else sample.calendar.starts.astype("datetime64[Y]").astype(int) + 1970
    column_of = np.maximum(np.searchsorted(years, year, side="right") - 1, 0)
    periods = np.add.reduceat(np.eye(years.size)[column_of], edges[:-1])
    return (by_year @ periods.T).ravel(), ["Cases are expected in proportion to the population."]


def _residents(sample: Sample, places: Places) -> tuple[Floats, Ints] | None:
    """Places by years, if populations are known for them."""
    table = sample.geography.populations
    if table is None or (places.areas is None and places.adjacency.cells > 1):
        return None
    # Where a total is given beside its strata, only the total counts.
    strata = table.reindex(columns=["sex", "age_group"]).notna().sum(axis=1)
    coarsest = table[strata == strata.groupby([table["area"], table["year"]]).transform("min")]
    by_year = coarsest.groupby(["area", "year"])["population"].sum().unstack().ffill(axis=1).bfill(axis=1)
    if places.areas is not None:
        by_year = by_year.reindex(places.areas)
    else:
        named = by_year.index.isin(sample.area.dropna().unique())
        total = by_year.index == "all"
        whole = sample.area.isna().all() or (sample.area == "all").any()
        by_year = by_year[(total if total.any() else ~total) if whole else named].sum(min_count=1).to_frame().T
    if by_year.isna().all(axis=None):
        return None
    return by_year.to_numpy(np.float64), by_year.columns.to_numpy(np.int64)


def _need_few_enough(cells: float) -> None:
    if cells > MOST_CELLS:
        raise NotAssessed(f"That makes more than {MOST_CELLS:,} cells. Choose larger ones.")

"""The time axis of one fit and the regression's terms on it. Every series of a group shares them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.periods import PERIODS_PER_YEAR, Period

# A long daily history is summed in blocks that stay in the cache, and that BLAS starts no threads for.
_BLOCK = 420


@dataclass(frozen=True)
class TimeScale:
    """Spans that suit a unit of time, in periods."""

    year_lengths: tuple[float, ...]
    gap: int
    """The latest periods, kept from every estimate so that an outbreak's start cannot raise it."""
    recent: tuple[int, ...]
    """The spans over which the level may have strayed from the trend."""
    harmonics: int


TIME_SCALES: dict[Period, TimeScale] = {
    "day": TimeScale((365.2425,), 7, (182, 28), 6),
    # Tallies kept by week number, with week 53 folded away, repeat after exactly 52.
    "week": TimeScale((365.2425 / 7, 52), 2, (26, 4), 6),
    "4-weeks": TimeScale((13,), 1, (6, 2), 4),
    "month": TimeScale((12,), 1, (6, 2), 4),
    "year": TimeScale((1,), 0, (2,), 0),
}


@dataclass(frozen=True)
class ModelDesign:
    """`past` periods of history, then the gap, then `ahead` periods to predict."""

    period: Period
    past: int
    ahead: int
    trend: bool
    harmonics: int
    sharp: bool
    """Whether there are cases enough to tell single dates of the year apart."""
    weekday: bool
    year_length: float

    @property
    def time_scale(self) -> TimeScale:
        return TIME_SCALES[self.period]

    @cached_property
    def time(self) -> Ints:
        return np.arange(-self.past, self.time_scale.gap + self.ahead)

    @cached_property
    def _groups(self) -> list[tuple[list[Floats], float]]:
        """Terms that are shrunk together, each group with the widest prior that it may have."""
        years = self.time / self.year_length
        groups = [([np.ones(len(years))], 100.0)]
        if self.trend:
            groups.append(([years - years[: self.past].mean()], 0.3))
        groups += [(_waves(years, [k]), 3 / k**1.5) for k in range(1, self.harmonics + 1)]
        if self.weekday:
            groups.append((_waves(self.time / 7, [1, 2, 3]), 2.0))
        return groups

    @cached_property
    def _group_of_term(self) -> Ints:
        sizes = [len(terms) for terms, _ in self._groups]
        return np.repeat(np.arange(len(sizes)), sizes)

    @cached_property
    def terms(self) -> Floats:
        """A row for each term, a column for each period."""
        return np.vstack([terms for terms, _ in self._groups])

    @cached_property
    def past_terms(self) -> Floats:
        return self.terms[:, : self.past].copy()

    @cached_property
    def least_precision(self) -> Floats:
        return np.array([sd**-2 for _, sd in self._groups])[self._group_of_term]

    @cached_property
    def same_group(self) -> Floats:
        group = self._group_of_term
        return np.asarray(np.equal.outer(group, group), dtype=np.float64)

    @cached_property
    def least_squares(self) -> Floats:
        """Takes a complete history to its coefficients, with enough ridge for a short one."""
        terms = self.past_terms
        return np.asarray(np.linalg.solve(terms @ terms.T + np.diag(self.least_precision) / 10, terms))

    @cached_property
    def _products(self) -> tuple[dict[int, Floats], Ints]:
        """Each product of two terms, in blocks of the history, and where it goes in the symmetric matrix."""
        size = len(self.terms)
        one, other = np.triu_indices(size)
        place = np.empty((size, size), dtype=np.int64)
        place[one, other] = place[other, one] = np.arange(len(one))
        blocks = {}
        for first in range(0, self.past, _BLOCK):
            terms = self.past_terms[:, first : first + _BLOCK]
            blocks[first] = np.ascontiguousarray(terms[one] * terms[other])
        return blocks, place

    def information(self, weights: Floats) -> Floats:
        """X'WX for each row of weights."""
        blocks, place = self._products
        sums = sum(np.matvec(products, weights[:, first : first + _BLOCK]) for first, products in blocks.items())
        return np.asarray(sums).take(place, axis=1)

    @cached_property
    def products_ahead(self) -> Floats:
        ahead = self.terms[:, -self.ahead :].T
        return (ahead[:, :, None] * ahead[:, None, :]).reshape(self.ahead, -1)

    @cached_property
    def place_in_year(self) -> Ints:
        """Periods with the same number fall on the same part of different years."""
        places = PERIODS_PER_YEAR[self.period]
        return np.rint(self.time * places / self.year_length).astype(np.int64) % places

    def sum_by_place(self, values: Floats) -> Floats:
        """The history folded into one year."""
        places = PERIODS_PER_YEAR[self.period]
        cells = np.arange(len(values))[:, None] * places + self.place_in_year[: self.past]
        sums = np.bincount(cells.ravel(), values.ravel(), len(values) * places)
        return np.asarray(sums, dtype=np.float64).reshape(-1, places)


def _waves(cycles: Floats, multiples: list[int]) -> list[Floats]:
    waves = []
    for k in multiples:
        angle = 2 * np.pi * k * cycles
        waves += [np.cos(angle), np.sin(angle)]
    return waves

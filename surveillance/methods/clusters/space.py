"""Points on a plane or on the Earth, and the pairs of them that are close."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, pairwise
from typing import Self

import numpy as np
from scipy.spatial import KDTree

from surveillance.core.messages import Message
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters.outcome import NotAssessed, need_cases

EARTH_RADIUS_KM = 6371.0088
INCLUSIVE = 1 + 1e-9
"""Stretches a limit just enough that 0.4 - 0.1 is within 0.3."""

_PAIRS_IN_A_BLOCK = 2_000_000
_PLACES_THAT_SHOW_A_REGION = 10
_WIDTHS_TO_A_FALSE_ORIGIN = 3

Pairs = tuple[Ints, Ints]


@dataclass(frozen=True)
class Points:
    """Rows of (x, y), or of (longitude, latitude), whose distances are great-circle kilometres."""

    coordinates: Floats
    geographic: bool = False

    def __len__(self) -> int:
        return len(self.coordinates)

    def __getitem__(self, chosen: Bools | Ints) -> Self:
        return type(self)(self.coordinates[chosen], self.geographic)

    @property
    def known(self) -> Bools:
        return np.asarray(np.isfinite(self.coordinates).all(axis=1))

    @property
    def unlocated(self) -> Bools:
        """The points at 0, 0, if that is what a geocoder writes for an address that it cannot find.

        On the Earth it is open sea. On a plane it may be a true place, unless all the others lie together, far from it.
        """
        at_origin = np.asarray((self.coordinates == 0).all(axis=1))
        if self.geographic or not at_origin.any():
            return at_origin
        others = self[self.known & ~at_origin].distinct()[0].coordinates
        if len(others) < _PLACES_THAT_SHOW_A_REGION:
            return np.zeros_like(at_origin)
        width = np.hypot(*np.ptp(others, axis=0))
        nearest = np.hypot(*others.T).min()
        if nearest > _WIDTHS_TO_A_FALSE_ORIGIN * width:
            return at_origin
        return np.zeros_like(at_origin)

    def need_several(self) -> None:
        need_cases(len(self))
        if (self.coordinates == self.coordinates[0]).all():
            raise NotAssessed(
                Message("cluster_one_point", "All cases are at one point, so their places cannot be compared.")
            )

    def distinct(self) -> tuple[Self, Ints]:
        """Each place once, and the place of each point."""
        # Complex numbers sort far faster than rows do.
        as_complex = self.coordinates[:, 0] + 1j * self.coordinates[:, 1]
        places, place = np.unique(as_complex, return_inverse=True)
        return type(self)(np.column_stack([places.real, places.imag]), self.geographic), place

    def distances(self, first: Ints, second: Ints) -> Floats:
        straight: Floats = np.sqrt(np.square(self._cartesian[first] - self._cartesian[second]).sum(axis=-1))
        if self.geographic:
            return 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(straight / (2 * EARTH_RADIUS_KM), 1))
        return straight

    def flattened(self, origin: Floats) -> Floats:
        """Planar coordinates: for longitude and latitude, kilometres east and north of the origin."""
        if not self.geographic:
            return self.coordinates
        degrees = (self.coordinates - origin + 180) % 360 - 180
        return np.asarray(EARTH_RADIUS_KM * np.radians(degrees) * [np.cos(np.radians(origin[1])), 1])

    def count_within(self, distance: float) -> Ints:
        """For each point, the points no farther than this, itself included."""
        return np.asarray(self._tree.query_ball_point(self._cartesian, self._chord(distance), return_length=True))

    def pairs_within(self, distance: float) -> Iterator[Pairs]:
        """Each pair no farther apart than this, once, in blocks that bound the memory used."""
        reach = self._chord(distance)
        # No more than n (n - 1) / 2 pairs can be found, so a small set need not be counted first.
        if len(self) ** 2 <= 16 * _PAIRS_IN_A_BLOCK:
            first, second = self._tree.query_pairs(reach, output_type="ndarray").T.astype(np.int64, order="C")
            yield first, second
            return
        near_one_another = self._tree.indices
        for block in _blocks(self.count_within(distance)[near_one_another]):
            rows = near_one_another[block]
            found = KDTree(self._cartesian[rows]).sparse_distance_matrix(self._tree, reach, output_type="ndarray")
            first, second = rows[found["i"]].astype(np.int64), found["j"].astype(np.int64)
            yield first[first < second], second[first < second]

    def nearest_pairs(self, k: int) -> Iterator[Pairs]:
        """Each point with its k nearest others. All that tie with the k-th are kept, whatever the rows' order."""
        reach = np.asarray(self._tree.query(self._cartesian, [k + 1])[0])[:, 0] * INCLUSIVE
        sizes = np.asarray(self._tree.query_ball_point(self._cartesian, reach, return_length=True))
        for rows in _blocks(sizes):
            found = self._tree.query_ball_point(self._cartesian[rows], reach[rows])
            first = np.repeat(rows, sizes[rows])
            second = np.fromiter(chain.from_iterable(found), np.int64)
            yield first[first != second], second[first != second]

    def all_pairs(self) -> Iterator[Pairs]:
        everyone = np.arange(len(self))
        for rows in _blocks(np.full(len(self), len(self))):
            first, second = np.nonzero(rows[:, None] < everyone)
            yield rows[first], second

    @cached_property
    def _cartesian(self) -> Floats:
        """Coordinates in which straight lines rank pairs as their distances do."""
        if not self.geographic:
            return self.coordinates
        longitude, latitude = np.radians(self.coordinates).T
        around = np.cos(latitude)
        on_unit_sphere: Floats = np.column_stack(
            [around * np.cos(longitude), around * np.sin(longitude), np.sin(latitude)]
        )
        return EARTH_RADIUS_KM * on_unit_sphere

    @cached_property
    def _tree(self) -> KDTree:
        return KDTree(self._cartesian)

    def _chord(self, distance: float) -> float:
        """A distance as a straight line between `_cartesian` coordinates."""
        if self.geographic:
            distance = 2 * EARTH_RADIUS_KM * float(np.sin(min(distance / (2 * EARTH_RADIUS_KM), np.pi / 2)))
        return distance * INCLUSIVE


def _blocks(sizes: Ints) -> Iterator[Ints]:
    """Runs of positions whose sizes add up to about a block."""
    block = (np.cumsum(sizes) - sizes) // _PAIRS_IN_A_BLOCK
    edges = [0, *(np.flatnonzero(np.diff(block)) + 1), sizes.size]
    return (np.arange(start, stop) for start, stop in pairwise(edges))

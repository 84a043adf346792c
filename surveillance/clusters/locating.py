"""Where each row is: at its own coordinates, or else at its area's centre."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from surveillance.clusters.case_data import GEOGRAPHIC, PLANAR
from surveillance.core.messages import Counted, Message
from surveillance.methods.arrays import Bools
from surveillance.methods.clusters.space import Points


@dataclass(frozen=True)
class Placing:
    """The rows' places in one system of coordinates."""

    columns: list[str]
    points: Points
    placed: int
    by_own_coordinates: int
    unlocated: Bools
    """The rows whose coordinates, or whose area's, are a 0, 0 that is no place."""


def locate(
    rows: pd.DataFrame, areas: pd.DataFrame | None, *, trust_origin: bool
) -> tuple[Placing, tuple[Message, ...]]:
    """The rows' places in the system that places the most, and what a reader should know of them."""
    centres = None
    if areas is not None and "area" in rows:
        centres = areas.set_index("area").reindex(rows["area"])
    placings = [_place(rows, centres, columns, trust_origin) for columns in (GEOGRAPHIC, PLANAR)]
    best = max(placings, key=lambda each: (each.placed, each.by_own_coordinates))

    notes: list[Message] = []
    if all(each.placed for each in placings):
        notes.append(
            Message(
                "cluster_two_kinds_of_coordinates",
                "Distances are from {columns:and}, though other coordinates were given too.",
                columns=best.columns,
            )
        )
    by_centres = best.placed - best.by_own_coordinates
    if by_centres and best.by_own_coordinates:
        notes.append(
            Counted(
                "cluster_some_at_centres",
                "Areas' centres give the place of {count:whole} row without coordinates.",
                "Areas' centres give the place of {count:whole} rows without coordinates.",
                by_centres,
            )
        )
    elif by_centres:
        notes.append(Message("cluster_all_at_centres", "Areas' centres give the place of all rows."))
    return best, tuple(notes)


def _place(rows: pd.DataFrame, centres: pd.DataFrame | None, columns: list[str], trust_origin: bool) -> Placing:
    points = _points(rows, columns)
    unlocated = _forget_unlocated(points, trust_origin)
    own = points.known
    if centres is not None:
        of_areas = _points(centres, columns)
        unlocated |= _forget_unlocated(of_areas, trust_origin) & ~own
        points.coordinates[~own] = of_areas.coordinates[~own]
    return Placing(columns, points, int(points.known.sum()), int(own.sum()), unlocated)


def _forget_unlocated(points: Points, trust_origin: bool) -> Bools:
    """Blank the points that are no place, and say which they were."""
    if trust_origin:
        return np.zeros(len(points), np.bool_)
    unlocated = points.unlocated
    points.coordinates[unlocated] = np.nan
    return unlocated


def _points(table: pd.DataFrame, columns: list[str]) -> Points:
    coordinates = np.full((len(table), 2), np.nan)
    for axis, column in enumerate(columns):
        if column in table:
            coordinates[:, axis] = table[column].to_numpy(np.float64)
    return Points(coordinates, geographic=columns == GEOGRAPHIC)

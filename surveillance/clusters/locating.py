"""Where each row is: at its own coordinates, or else at its area's centre."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from surveillance.clusters.case_data import GEOGRAPHIC, PLANAR
from surveillance.core.messages import Counted, Message
from surveillance.methods.clusters.space import Points


@dataclass(frozen=True)
class _Placing:
    """The rows' places in one system of coordinates."""

    columns: list[str]
    points: Points
    placed: int
    by_own_coordinates: int


def locate(rows: pd.DataFrame, areas: pd.DataFrame | None) -> tuple[Points, tuple[Message, ...]]:
    """The rows' points in the system that places the most, and what a reader should know of them."""
    centres = None
    if areas is not None and "area" in rows:
        centres = areas.set_index("area").reindex(rows["area"])
    placings = [_place(rows, centres, columns) for columns in (GEOGRAPHIC, PLANAR)]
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
    return best.points, tuple(notes)


def _place(rows: pd.DataFrame, centres: pd.DataFrame | None, columns: list[str]) -> _Placing:
    points = _points(rows, columns)
    own = points.known
    if centres is not None:
        points.coordinates[~own] = _points(centres, columns).coordinates[~own]
    return _Placing(columns, points, int(points.known.sum()), int(own.sum()))


def _points(table: pd.DataFrame, columns: list[str]) -> Points:
    coordinates = np.full((len(table), 2), np.nan)
    for axis, column in enumerate(columns):
        if column in table:
            coordinates[:, axis] = table[column].to_numpy(np.float64)
    return Points(coordinates, geographic=columns == GEOGRAPHIC)

"""The cases or counts that a test looks at, with what is known of their places."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from surveillance.core.formats import plural
from surveillance.methods.arrays import Bools, Days, Floats, Ints
from surveillance.methods.clusters.space import Points
from surveillance.methods.periods import Period, period_end, period_starts, week_starting

PLANAR, GEOGRAPHIC = ["x", "y"], ["longitude", "latitude"]


@dataclass(frozen=True)
class Calendar:
    """The span studied, in days for a line list and in their own periods for counts."""

    starts: Days
    last_day: np.datetime64
    period: Period = "day"

    @classmethod
    def of_days(cls, first: np.datetime64, last: np.datetime64) -> Self:
        return cls(np.arange(first, last + 1), last)

    @classmethod
    def of_periods(cls, first: np.datetime64, last: np.datetime64, period: Period) -> Self:
        week = week_starting(first)
        starts = period_starts(first, last, period, week)
        return cls(starts, period_end(starts, period, week)[-1], period)

    def position(self, days: Days) -> Ints:
        return np.searchsorted(self.starts, days, side="right") - 1

    @property
    def ends(self) -> Days:
        return np.append(self.starts[1:] - 1, self.last_day)

    def until(self, day: np.datetime64) -> Self:
        kept = self.starts <= day
        return replace(self, starts=self.starts[kept], last_day=self.ends[kept][-1])


@dataclass(frozen=True)
class Geography:
    """The tables that describe areas, where they were given."""

    areas: pd.DataFrame | None = None
    neighbours: pd.DataFrame | None = None
    populations: pd.DataFrame | None = None


@dataclass(frozen=True)
class Sample:
    """One row for each case, control or count. The arrays follow the rows; NaN and NaT are unknown."""

    rows: pd.DataFrame
    day: Days
    count: Floats
    points: Points
    is_counts: bool
    calendar: Calendar | None
    extent: Floats | None
    """The corners of all the points, kept when fewer are tested so that every step has the same grid."""
    geography: Geography = field(default_factory=Geography)
    absent_is_zero: bool = False
    left_out: int = 0
    notes: tuple[str, ...] = ()

    def __getitem__(self, kept: Bools | Ints) -> Self:
        return replace(
            self, rows=self.rows.iloc[kept], day=self.day[kept], count=self.count[kept], points=self.points[kept]
        )

    @property
    def cases(self) -> int:
        """A control has a count of 0."""
        return int(np.nansum(self.count))

    @property
    def dates(self) -> Ints:
        return self.day.astype(np.int64)

    @property
    def area(self) -> "pd.Series[str]":
        return self.rows["area"] if "area" in self.rows else pd.Series(index=self.rows.index, dtype="str")

    def noting(self, *notes: str) -> Self:
        return replace(self, notes=self.notes + notes)

    def without(self, unusable: Bools, why: str) -> Self:
        """Leave rows out, and say so."""
        if not unusable.any():
            return self
        cases = int(np.nansum(self.count[unusable]))
        controls = 0 if self.is_counts else int(unusable.sum()) - cases
        lost = [plural(count, what) for count, what in ((cases, "case"), (controls, "control")) if count]
        rest = replace(self[~unusable], left_out=self.left_out + cases)
        return rest.noting(f"Left out {' and '.join(lost)} {why}.") if lost else rest


def locate(rows: pd.DataFrame, areas: pd.DataFrame | None) -> tuple[Points, tuple[str, ...]]:
    """Each row's own coordinates, or else its area's centre, in the system that places the most rows."""
    centres = None if areas is None or "area" not in rows else areas.set_index("area").reindex(rows["area"])
    found = []
    for system in (GEOGRAPHIC, PLANAR):
        points = _points(rows, system)
        own = points.known
        if centres is not None:
            points.coordinates[~own] = _points(centres, system).coordinates[~own]
        found.append((int(points.known.sum()), int(own.sum()), system, points))
    located, with_own, system, points = max(found, key=lambda each: each[:2])
    notes = []
    if all(each[0] for each in found):
        notes.append(f"Distances are from {' and '.join(system)}, though other coordinates were given too.")
    if located > with_own:
        whose = f"{plural(located - with_own, 'row')} without coordinates" if with_own else "all rows"
        notes.append(f"Areas' centres give the place of {whose}.")
    return points, tuple(notes)


def _points(table: pd.DataFrame, system: list[str]) -> Points:
    unknown = np.full(len(table), np.nan)
    columns = [table[name].to_numpy(np.float64) if name in table else unknown for name in system]
    return Points(np.column_stack(columns), geographic=system == GEOGRAPHIC)

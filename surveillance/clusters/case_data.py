"""The cases or counts that a test looks at, with what is known of their times and places."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, Self

import numpy as np
import pandas as pd

from surveillance.clusters import phrases
from surveillance.core.messages import Message
from surveillance.methods.arrays import Bools, Days, Floats, Ints
from surveillance.methods.clusters.space import Points
from surveillance.methods.periods import Period, period_end, period_starts, week_starting

PLANAR = ["x", "y"]
GEOGRAPHIC = ["longitude", "latitude"]

Need = Literal["dates", "points", "areas"]


@dataclass(frozen=True)
class Span:
    """The time studied, in days for a line list and in their own periods for counts."""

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

    @property
    def ends(self) -> Days:
        return np.append(self.starts[1:] - 1, self.last_day)

    def position(self, days: Days) -> Ints:
        """The number of each day's period."""
        return np.searchsorted(self.starts, days, side="right") - 1

    def until(self, day: np.datetime64) -> Self:
        kept = self.starts <= day
        return replace(self, starts=self.starts[kept], last_day=self.ends[kept][-1])


@dataclass(frozen=True)
class Geography:
    """The tables that describe areas, where they were given."""

    areas: pd.DataFrame | None = None
    neighbours: pd.DataFrame | None = None
    populations: pd.DataFrame | None = None

    @cached_property
    def _names(self) -> dict[str, str]:
        if self.areas is None or "name" not in self.areas:
            return {}
        named = self.areas.dropna(subset="name")
        return dict(zip(named["area"], named["name"], strict=True))

    def name_of(self, area: str) -> str:
        """Its name if it has one, and otherwise its code."""
        return self._names.get(area, area)


@dataclass(frozen=True)
class CaseData:
    """One row for each case, control or count. The arrays follow the rows; NaN and NaT are unknown."""

    rows: pd.DataFrame
    day: Days
    count: Floats
    """The cases in each row: 1 for a case, and 0 for a control."""
    points: Points
    is_counts: bool
    geography: Geography
    absent_is_zero: bool = False
    span: Span | None = None
    extent: Floats | None = None
    """The corners of all the points, kept when fewer are tested so that every step has the same grid."""
    notes: tuple[Message, ...] = ()
    left_out: int = 0
    left_out_notes: tuple[Message, ...] = ()
    """Those of the notes that say which rows were left out."""
    warnings: tuple[Message, ...] = ()
    """Those of the notes that say what is wrong with the records."""

    def __getitem__(self, kept: Bools | Ints) -> Self:
        return replace(
            self,
            rows=self.rows.iloc[kept],
            day=self.day[kept],
            count=self.count[kept],
            points=self.points[kept],
        )

    @property
    def cases(self) -> int:
        return int(np.nansum(self.count))

    @property
    def day_numbers(self) -> Ints:
        return self.day.astype(np.int64)

    @property
    def area(self) -> "pd.Series[str]":
        if "area" in self.rows:
            return self.rows["area"]
        return pd.Series(index=self.rows.index, dtype="str")

    def noting(self, *notes: Message) -> Self:
        return replace(self, notes=self.notes + notes)

    def areas_of(self, chosen: Bools | Ints) -> list[str]:
        """The areas in which these rows have cases, from the one with the most."""
        cases = pd.Series(self.count[chosen]).groupby(self.area.iloc[chosen].to_numpy()).sum()
        return list(cases[cases > 0].sort_values(ascending=False, kind="stable").index)

    def whereabouts(self, chosen: Bools | Ints) -> Message:
        """As in "in Ash and Elm", or for cases with no area "around (3.2, 7.1)"."""
        areas = self.areas_of(chosen)
        if areas:
            return phrases.in_areas([self.geography.name_of(area) for area in areas])
        middle = np.median(self.points[chosen].coordinates, axis=0)
        return Message("cluster_around", "around {point}", point=phrases.point(middle, 4))

    def how_many(self, chosen: Bools) -> Message:
        """As in "3 cases and 1 control"."""
        cases = int(np.nansum(self.count[chosen]))
        controls = 0 if self.is_counts else int(chosen.sum()) - cases
        if not controls:
            return phrases.cases(cases)
        if not cases:
            return phrases.controls(controls)
        return Message(
            "cluster_cases_and_controls",
            "{cases} and {controls}",
            cases=phrases.cases(cases),
            controls=phrases.controls(controls),
        )

    def without(self, unusable: Bools, note: Message) -> Self:
        """Leave rows out, and say so unless they are counts that hold no case."""
        if not unusable.any():
            return self
        rest = self[~unusable]
        lost = self.cases - rest.cases
        if self.is_counts and not lost:
            return rest
        rest = replace(rest, left_out=self.left_out + lost, left_out_notes=(*self.left_out_notes, note))
        return rest.noting(note)

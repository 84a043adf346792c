"""Kulldorff's search for clusters, which his test and the nightly monitor share."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from surveillance.clusters import phrases
from surveillance.clusters.case_data import GEOGRAPHIC, PLANAR, CaseData, Span
from surveillance.core.messages import Message
from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.clusters.kulldorff import Cylinder, SpaceTimeScan
from surveillance.methods.clusters.outcome import Draws, NotAssessed, NullDistribution, need_cases
from surveillance.methods.periods import LONGEST_DAYS

MOST_CASES = 5_000_000
USUAL_CLUSTERS = 10


@dataclass(frozen=True)
class CylinderSearch:
    """The likeliest clusters, before any dates are shuffled."""

    data: CaseData
    """What was searched: areas with gaps in their counts are left out."""
    span: Span
    scan: SpaceTimeScan
    row_of_case: Ints
    cylinders: list[Cylinder]

    def null(self, draws: Draws) -> NullDistribution:
        highest = self.cylinders[0].statistic if self.cylinders else 0.0
        return self.scan.null(highest, draws)

    def rows_in(self, cylinder: Cylinder) -> Ints:
        return self.row_of_case[cylinder.inside]

    def days_of(self, cylinder: Cylinder) -> tuple[np.datetime64, np.datetime64]:
        """Its first day and its last."""
        return self.span.starts[cylinder.first_day], self.span.ends[cylinder.last_day]

    def latest_case(self, cylinder: Cylinder) -> np.datetime64:
        """Its day, or the first day of its period."""
        latest: np.datetime64 = self.data.day[self.rows_in(cylinder)].max()
        return latest

    def areas_in(self, cylinder: Cylinder) -> list[str]:
        return sorted(self.data.area.iloc[self.rows_in(cylinder)].dropna().unique())

    def area_at(self, centre: Floats) -> str | None:
        """The commonest area of the rows at this point."""
        is_there = (self.data.points.coordinates == centre).all(axis=1)
        commonest = self.data.area[is_there].mode()
        return commonest.iloc[0] if commonest.size else None

    def table(self, null: NullDistribution) -> pd.DataFrame:
        """One row for each cluster."""
        found = self.cylinders
        across, up = GEOGRAPHIC if self.data.points.geographic else PLANAR
        centres = np.reshape([each.centre for each in found], (-1, 2))
        return pd.DataFrame(
            {
                across: centres[:, 0],
                up: centres[:, 1],
                "area": [self.area_at(each.centre) for each in found],
                "radius": [each.radius for each in found],
                "start": self.span.starts[[each.first_day for each in found]],
                "end": self.span.ends[[each.last_day for each in found]],
                "observed": [each.observed for each in found],
                "expected": [each.expected for each in found],
                "statistic": [each.statistic for each in found],
                "p_value": [null.tail(each.statistic) for each in found],
                "areas": [self.areas_in(each) for each in found],
            }
        )


def search_cylinders(
    data: CaseData, max_radius: float, max_days: int, *, prospective: bool, max_clusters: int = USUAL_CLUSTERS
) -> CylinderSearch:
    """A line list is searched by days, and areas' counts by their periods."""
    need_cases(data.cases)
    span = data.span
    assert span is not None
    if data.is_counts:
        data = _without_gaps(data)
    if data.cases > MOST_CASES:
        raise NotAssessed(
            Message(
                "cluster_too_many_cases",
                "There are more than {most:whole} cases. Choose a shorter span.",
                most=MOST_CASES,
            )
        )

    # The odd period of five weeks still counts as one of four.
    days_in_period = 28 if span.period == "4-weeks" else LONGEST_DAYS[span.period]
    max_periods = max(max_days // days_in_period, 1)
    row_of_case = np.repeat(np.arange(len(data.rows)), np.nan_to_num(data.count).astype(np.int64))
    period_of_case = span.position(data.day)[row_of_case]
    until = span.starts.size - 1 if prospective else None
    scan = SpaceTimeScan(data.points[row_of_case], period_of_case, max_radius, max_periods, until)
    return CylinderSearch(data, span, scan, row_of_case, list(islice(scan.clusters(), max_clusters)))


def _without_gaps(data: CaseData) -> CaseData:
    """An area that misses a report would seem to have an outbreak in the periods that it did report."""
    counted = np.isfinite(data.count)
    by_area = pd.Series(counted).groupby(data.area.to_numpy())
    due = by_area.transform("size").to_numpy() if data.absent_is_zero else np.unique(data.day[counted]).size
    has_gaps = by_area.transform("sum").to_numpy() < due
    if has_gaps.all():
        raise NotAssessed(
            Message(
                "cluster_every_area_has_gaps",
                "Every area has blank or absent counts. If they mean no cases, pass --absent-is-zero.",
            )
        )
    note = Message(
        "cluster_left_out_gaps",
        "Left out {rows} in {areas} with blank or absent counts.",
        rows=data.how_many(has_gaps),
        areas=phrases.areas(data.area[has_gaps].nunique()),
    )
    return data.without(has_gaps, note)

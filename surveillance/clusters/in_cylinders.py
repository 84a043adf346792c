"""Kulldorff's scan on a sample: a line list by days, or areas' counts by their periods."""

from dataclasses import dataclass
from itertools import islice

import numpy as np
import pandas as pd

from surveillance.clusters.options import CylinderOptions
from surveillance.clusters.report.evidence import Highlights
from surveillance.clusters.report.sentences import against, distance, span
from surveillance.clusters.result import Answer
from surveillance.clusters.sample import GEOGRAPHIC, PLANAR, Sample
from surveillance.core.formats import number, plural
from surveillance.core.messages import Message
from surveillance.methods.arrays import Days, Ints
from surveillance.methods.clusters.finding import Draws, Finding, NotAssessed, Null, need_cases
from surveillance.methods.clusters.kulldorff import Cylinder, SpaceTimeScan
from surveillance.methods.periods import LONGEST_DAYS

MOST_CASES = 5_000_000
_STATISTIC = "highest log likelihood ratio"


@dataclass(frozen=True)
class Search:
    """The scan of a sample, before its dates are shuffled."""

    sample: Sample
    scan: SpaceTimeScan
    row: Ints
    """The sample's row behind each case."""
    cylinders: list[Cylinder]

    def latest_cases(self) -> Days:
        """The day, or the first day of the period, of each cluster's latest case."""
        return np.array([self.sample.day[self.row[each.inside]].max() for each in self.cylinders], "datetime64[D]")

    def null(self, draws: Draws) -> Null:
        return self.scan.null(self.cylinders[0].statistic if self.cylinders else 0.0, draws)

    def clusters(self, null: Null) -> pd.DataFrame:
        sample, calendar, found = self.sample, self.sample.calendar, self.cylinders
        assert calendar is not None
        centres = np.reshape([each.centre for each in found], (-1, 2))
        at_centre = [sample.area[(sample.points.coordinates == centre).all(axis=1)].mode() for centre in centres]
        return pd.DataFrame(
            dict(zip(GEOGRAPHIC if sample.points.geographic else PLANAR, centres.T, strict=True))
            | {
                "area": [areas.iloc[0] if areas.size else None for areas in at_centre],
                "radius": [each.radius for each in found],
                "start": calendar.starts[[each.first_day for each in found]],
                "end": calendar.ends[[each.last_day for each in found]],
                "observed": [each.observed for each in found],
                "expected": [each.expected for each in found],
                "statistic": [each.statistic for each in found],
                "p_value": [null.tail(each.statistic) for each in found],
                "areas": [sorted(sample.area.iloc[self.row[each.inside]].dropna().unique()) for each in found],
            }
        )


def search(sample: Sample, options: CylinderOptions) -> Search:
    need_cases(sample.cases)
    calendar = sample.calendar
    assert calendar is not None
    if sample.is_counts and not sample.absent_is_zero:
        sample = _without_gaps(sample)
    if sample.cases > MOST_CASES:
        raise NotAssessed(
            Message(
                "cluster_too_many_cases",
                "There are more than {most:whole} cases. Choose a shorter span.",
                most=MOST_CASES,
            )
        )
    longest = options.max_days // (28 if calendar.period == "4-weeks" else LONGEST_DAYS[calendar.period])
    row = np.repeat(np.arange(len(sample.rows)), np.nan_to_num(sample.count).astype(np.int64))
    until = calendar.starts.size - 1 if options.prospective else None
    scan = SpaceTimeScan(
        sample.points[row], calendar.position(sample.day)[row], options.max_radius, max(longest, 1), until
    )
    return Search(sample, scan, row, list(islice(scan.clusters(), options.max_clusters)))


def run_kulldorff(sample: Sample, options: CylinderOptions, draws: Draws) -> Answer:
    found = search(sample, options)
    null = found.null(draws)
    clusters, tested = found.clusters(null), found.sample
    assert tested.calendar is not None
    # A prospective scan is run once a period, so chance gives a p-value this small once in 1 / p periods.
    days_between = (tested.calendar.last_day - tested.calendar.starts[-1]).item().days + 1
    clusters.insert(10, "recurrence_days", days_between / clusters["p_value"] if options.prospective else np.nan)
    figures = {
        "max_radius": options.max_radius,
        "max_days": options.max_days,
        "prospective": options.prospective,
        "observed": int(clusters["observed"].iloc[0]) if len(clusters) else None,
        "clusters": clusters,
    }
    notes, left_out = tested.notes[len(sample.notes) :], tested.left_out - sample.left_out
    if clusters.empty:
        sentence = "No circle and run of days holds two or more cases and more than expected."
        return Answer(Finding(0.0, np.nan, null), sentence, _STATISTIC, Highlights(), figures, notes, left_out)

    best, cylinder = clusters.iloc[0], found.cylinders[0]
    first, last = np.datetime64(best["start"], "D"), np.datetime64(best["end"], "D")
    centre = f"({', '.join(number(each, 7).replace(',', '') for each in cylinder.centre)})"
    centre += f" in {best['area']}" if pd.notna(best["area"]) else ""
    where = f"within {distance(cylinder.radius, tested.points.geographic)} of" if cylinder.radius else "at"
    sentence = (
        f"The likeliest cluster is {where} {centre}, {span(first, last)}: "
        f"{plural(cylinder.observed, 'case')}, {against(cylinder.expected)}."
    )
    if others := int((clusters["p_value"].iloc[1:] < 0.05).sum()):
        sentence += f" {plural(others, 'other cluster is', 'other clusters are')} significant too."
    if options.prospective:
        sentence += f" Chance gives one as strong about once in {plural(best['recurrence_days'], 'day')}."
    shown = [each for rank, each in enumerate(found.cylinders) if rank == 0 or null.tail(each.statistic) < 0.05]
    rows = np.concatenate([found.row[each.inside] for each in shown])
    highlights = Highlights(
        spans=list(
            zip(*(clusters[end].to_numpy("datetime64[D]")[: len(shown)] for end in ("start", "end")), strict=True)
        ),
        rows=sample.rows.index.isin(tested.rows.index[rows]),
        circles=[(each.centre, each.radius) for each in shown],
        name="In a cluster" if others else "In the likeliest cluster",
    )
    finding = Finding(cylinder.statistic, cylinder.expected, null)
    return Answer(finding, sentence, _STATISTIC, highlights, figures, notes, left_out)


def _without_gaps(sample: Sample) -> Sample:
    """An area that misses a report would seem to have an outbreak in the periods that it did report."""
    counted = np.isfinite(sample.count)
    reports = pd.Series(counted).groupby(sample.area.to_numpy()).transform("sum").to_numpy()
    gaps = reports < np.unique(sample.day[counted]).size
    if gaps.all():
        raise NotAssessed(
            Message(
                "cluster_every_area_has_gaps",
                "Every area has blank or absent counts. If they mean no cases, pass --absent-is-zero.",
            )
        )
    return sample.without(gaps, f"in {plural(sample.area[gaps].nunique(), 'area')} with blank or absent counts")

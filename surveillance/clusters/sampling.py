"""From checked records to the sample that a test can use."""

from collections.abc import Collection
from dataclasses import replace
from typing import Literal, cast

import numpy as np
import pandas as pd

from surveillance.clusters.criteria import Criterion
from surveillance.clusters.options import Inquiry
from surveillance.clusters.sample import Calendar, Geography, Sample, locate
from surveillance.core.errors import InputError
from surveillance.core.formats import listed, plural
from surveillance.methods.arrays import Bools, Days
from surveillance.methods.periods import Period

Need = Literal["dates", "points", "areas"]

NO_DAY = np.datetime64("NaT", "D")


def sample_of(
    records: pd.DataFrame,
    inquiry: Inquiry,
    needs: Collection[Need],
    geography: Geography,
    *,
    is_counts: bool = False,
    absent_is_zero: bool = False,
    control: Bools | None = None,
) -> Sample:
    """The rows asked for, less those that lack what the test needs."""
    chosen = _chosen(records, inquiry, is_counts, control)
    rows, control = records[chosen], np.zeros(chosen.sum(), np.bool_) if control is None else control[chosen]
    if is_counts:
        rows = _without_double_counting(rows, by_area=bool({"points", "areas"} & set(needs)))
    points, notes = locate(rows, geography.areas)
    sample = Sample(
        rows,
        _days(rows, "period_start" if is_counts else "onset_date"),
        rows["observed"].to_numpy(np.float64, na_value=np.nan) if is_counts else np.where(control, 0.0, 1.0),
        points,
        is_counts,
        calendar=None,
        extent=None,
        geography=geography,
        absent_is_zero=absent_is_zero,
        notes=notes if "points" in needs else (),
    )
    if "condition" in rows and len(conditions := sorted(rows["condition"][sample.count != 0].dropna().unique())) > 1:
        named = listed(conditions) if len(conditions) <= 5 else plural(len(conditions), "condition")
        sample = sample.noting(f"The cases of {named} are tested together. Choose one with --condition.")
    if "dates" in needs:
        sample = sample.without(np.isnat(sample.day), "with no date")
    sample = replace(sample, calendar=_calendar(sample, inquiry))
    if "points" in needs:
        sample = sample.without(~sample.points.known, "with no coordinates")
        if len(sample.rows):
            corners = sample.points.coordinates
            sample = replace(sample, extent=np.stack([corners.min(axis=0), corners.max(axis=0)]))
    if "areas" in needs and geography.neighbours is not None:
        sample = sample.without(sample.area.isna().to_numpy(), "with no area")
        borders = geography.neighbours.query("area != neighbour")
        alone = ~(sample.area.isin(borders["area"]) | sample.area.isin(borders["neighbour"])).to_numpy()
        sample = sample.without(alone, f"in {plural(sample.area[alone].nunique(), 'area')} without neighbours")
    return sample


def _chosen(records: pd.DataFrame, inquiry: Inquiry, is_counts: bool, control: Bools | None) -> Bools:
    chosen = np.ones(len(records), np.bool_)
    for text in [*([f"condition={inquiry.condition}"] if inquiry.condition else []), *inquiry.where]:
        criterion = Criterion.parse(text, records)
        met = criterion.holds(records)
        if not met.any():
            raise InputError(criterion.why_nobody(records))
        # Controls have no condition, and are kept where nothing is known of them.
        exempt = criterion.blank(records) | (criterion.column == "condition")
        chosen &= met if control is None else met | (control & exempt)
    # A period counts only if it lies wholly inside the span.
    if inquiry.start:
        chosen &= ~(_days(records, "period_start" if is_counts else "onset_date") < np.datetime64(inquiry.start))
    if inquiry.end:
        chosen &= ~(_days(records, "period_end" if is_counts else "onset_date") > np.datetime64(inquiry.end))
    return chosen


def _without_double_counting(counts: pd.DataFrame, *, by_area: bool) -> pd.DataFrame:
    """A supplied total serves a test in time, and its areas serve one in space."""
    if "area" in counts:
        total = (counts["area"].str.casefold() == "all").to_numpy()
        counts = counts[~total] if by_area else counts[total] if total.any() else counts
    if "period" in counts and len(periods := sorted(counts["period"].dropna().unique())) > 1:
        raise InputError(f"The counts are by {listed(periods)}. Choose one, as in --where period={periods[0]}.")
    return counts


def _calendar(sample: Sample, inquiry: Inquiry) -> Calendar | None:
    dated = sample.day[~np.isnat(sample.day)]
    if dated.size == 0:
        return None
    if sample.is_counts:
        return Calendar.of_periods(dated.min(), dated.max(), cast(Period, sample.rows["period"].iloc[0]))
    return Calendar.of_days(
        np.datetime64(inquiry.start) if inquiry.start else dated.min(),
        np.datetime64(inquiry.end) if inquiry.end else dated.max(),
    )


def _days(rows: pd.DataFrame, column: str) -> Days:
    return rows[column].to_numpy().astype("datetime64[D]") if column in rows else np.full(len(rows), NO_DAY)

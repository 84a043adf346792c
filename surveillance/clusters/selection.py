"""From checked records to the cases that a test can use."""

from collections.abc import Collection
from dataclasses import replace
from typing import cast

import numpy as np
import pandas as pd

from surveillance.clusters import criteria, phrases
from surveillance.clusters.case_data import CaseData, Geography, Need, Span
from surveillance.clusters.locating import Placing, locate
from surveillance.clusters.options import CommonOptions
from surveillance.core.errors import InputError
from surveillance.core.messages import Counted, Message
from surveillance.methods.arrays import Bools, Days
from surveillance.methods.periods import Period
from surveillance.settings.criteria import Criterion, criteria_of

_MOST_CONDITIONS_NAMED = 5


def select_cases(
    records: pd.DataFrame,
    options: CommonOptions,
    needs: Collection[Need],
    geography: Geography,
    *,
    is_counts: bool = False,
    absent_is_zero: bool = False,
    is_control: Bools | None = None,
    trust_origin: bool = False,
) -> CaseData:
    """The rows asked for, less those that lack what the test needs. With `trust_origin`, 0, 0 is always a place."""
    if is_control is None:
        is_control = np.zeros(len(records), np.bool_)
    chosen = _meet_criteria(records, options, is_control) & _in_span(records, options, is_counts)
    rows = records[chosen]
    if is_counts:
        rows = _without_double_counting(rows, by_area="points" in needs or "areas" in needs)
        day = _days(rows, "period_start")
        count = rows["observed"].to_numpy(np.float64, na_value=np.nan)
    else:
        day = _days(rows, "onset_date")
        count = np.where(is_control[chosen], 0.0, 1.0)
    placing, notes_on_places = locate(rows, geography.areas, trust_origin=trust_origin)
    data = CaseData(rows, day, count, placing.points, is_counts, geography, absent_is_zero)

    if "points" in needs:
        data = _warning_of_unlocated(data, placing).noting(*notes_on_places)
    data = _noting_mixed_conditions(data)
    if "dates" in needs:
        data = _only_dated(data)
    # A case that has no place still shows how long the records last.
    data = replace(data, span=_span(data, options))
    if "points" in needs:
        data = _only_placed(data)
    if "areas" in needs and geography.neighbours is not None:
        data = _only_with_neighbours(data, geography.neighbours)
    return data


def _meet_criteria(records: pd.DataFrame, options: CommonOptions, is_control: Bools) -> Bools:
    asked = list(criteria_of(options.where))
    if options.condition:
        asked.insert(0, Criterion("condition", "=", (options.condition.strip(),)))
    chosen = np.ones(len(records), np.bool_)
    for criterion in asked:
        met = criteria.met_by_some(criterion, records)
        # Controls have no condition, and are kept where nothing is known of them.
        exempt = criteria.is_blank(criterion, records) | (criterion.column == "condition")
        chosen &= met | (is_control & exempt)
    return chosen


def _in_span(records: pd.DataFrame, options: CommonOptions, is_counts: bool) -> Bools:
    """A period is in only if it lies wholly inside. A row with no date is not ruled out here."""
    outside = np.zeros(len(records), np.bool_)
    if options.start:
        first = _days(records, "period_start" if is_counts else "onset_date")
        outside |= first < np.datetime64(options.start)
    if options.end:
        last = _days(records, "period_end" if is_counts else "onset_date")
        outside |= last > np.datetime64(options.end)
    return ~outside


def _without_double_counting(counts: pd.DataFrame, *, by_area: bool) -> pd.DataFrame:
    """A supplied total serves a test in time, and its areas serve one in space."""
    if "area" in counts:
        is_total = (counts["area"].str.casefold() == "all").to_numpy()
        if by_area:
            counts = counts[~is_total]
        elif is_total.any():
            counts = counts[is_total]
    periods = sorted(counts["period"].dropna().unique()) if "period" in counts else []
    if len(periods) > 1:
        raise InputError(
            Message(
                "cluster_mixed_periods",
                "The counts are by {periods:and}. Choose one, as in --where period={example}.",
                periods=periods,
                example=periods[0],
            )
        )
    return counts


def _noting_mixed_conditions(data: CaseData) -> CaseData:
    if "condition" not in data.rows:
        return data
    conditions = sorted(data.rows["condition"][data.count != 0].dropna().unique())
    if len(conditions) <= 1:
        return data
    note = Message(
        "cluster_mixed_conditions",
        "The cases of {conditions:and} are tested together. Choose one with --condition.",
        conditions=conditions,
    )
    if len(conditions) > _MOST_CONDITIONS_NAMED:
        note = Counted(
            "cluster_many_conditions",
            "The cases of {count:whole} condition are tested together. Choose one with --condition.",
            "The cases of {count:whole} conditions are tested together. Choose one with --condition.",
            len(conditions),
        )
    return data.noting(note)


def _warning_of_unlocated(data: CaseData, placing: Placing) -> CaseData:
    unlocated = placing.unlocated
    if data.is_counts:
        unlocated = unlocated & (data.count > 0)
    if not unlocated.any():
        return data
    across, up = placing.columns
    warning = Message(
        "cluster_unlocated",
        "The point at {across} 0, {up} 0 is taken to mean an unknown place, for {rows}.",
        across=across,
        up=up,
        rows=data.how_many(unlocated),
    )
    return replace(data, warnings=(*data.warnings, warning)).noting(warning)


def _only_dated(data: CaseData) -> CaseData:
    undated = np.isnat(data.day)
    note = Message("cluster_left_out_undated", "Left out {rows} with no date.", rows=data.how_many(undated))
    return data.without(undated, note)


def _only_placed(data: CaseData) -> CaseData:
    unplaced = ~data.points.known
    note = Message("cluster_left_out_unplaced", "Left out {rows} with no coordinates.", rows=data.how_many(unplaced))
    data = data.without(unplaced, note)
    if len(data.rows) == 0:
        return data
    coordinates = data.points.coordinates
    return replace(data, extent=np.stack([coordinates.min(axis=0), coordinates.max(axis=0)]))


def _only_with_neighbours(data: CaseData, neighbours: pd.DataFrame) -> CaseData:
    nowhere = data.area.isna().to_numpy()
    note = Message("cluster_left_out_no_area", "Left out {rows} with no area.", rows=data.how_many(nowhere))
    data = data.without(nowhere, note)

    borders = neighbours.query("area != neighbour")
    alone = ~(data.area.isin(borders["area"]) | data.area.isin(borders["neighbour"])).to_numpy()
    note = Message(
        "cluster_left_out_no_neighbours",
        "Left out {rows} in {areas} without neighbours.",
        rows=data.how_many(alone),
        areas=phrases.areas(data.area[alone].nunique()),
    )
    return data.without(alone, note)


def _span(data: CaseData, options: CommonOptions) -> Span | None:
    dated = data.day[~np.isnat(data.day)]
    if dated.size == 0:
        return None
    if data.is_counts:
        return Span.of_periods(dated.min(), dated.max(), cast(Period, data.rows["period"].iloc[0]))
    first = np.datetime64(options.start) if options.start else dated.min()
    last = np.datetime64(options.end) if options.end else dated.max()
    return Span.of_days(first, last)


def _days(rows: pd.DataFrame, column: str) -> Days:
    if column not in rows:
        return np.full(len(rows), np.datetime64("NaT", "D"))
    return rows[column].to_numpy().astype("datetime64[D]")

"""The methods as plain functions on Arrow data. They know no database, so any engine can call them.

In a batch, a row is one series, with the columns of SERIES.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.detectors.registry import DETECTORS
from surveillance.methods.pipeline import expect, judge
from surveillance.methods.plan import Plan
from surveillance.methods.series import Above, Expectation, Level, Reasons, Series
from surveillance.monitors.batches import first_for_detectors, rows_in_batch, whole_conditions
from surveillance.monitors.lists import as_matrix, counted
from surveillance.monitors.peers import peer_groups
from surveillance.monitors.reasons import stored
from surveillance.monitors.timeline import Timeline

_LISTS = (
    "observed",
    "supplied",
    "population",
    "confirmed",
    "areas_unknown",
    "midpoints",
    "share_reported",
    "share_variance",
)

SERIES = pa.schema(
    {
        "condition": pa.string(),
        "area": pa.string(),
        # The start of the first period that gets verdicts. It is null for a series that is there only as a peer.
        "judged_from": pa.date32(),
        # A line list may give these in place of `observed`, which would be mostly zeros, and far larger.
        "onsets": pa.list_(pa.date32()),
        "cases_of_onsets": pa.list_(pa.float64()),  # null where each is one case
        "covered_from": pa.date32(),
        # Each has a value for every period of the timeline, or is null where the series has nothing of the kind.
        **dict.fromkeys(_LISTS, pa.list_(pa.float64())),
    }
)

_NAMES = ("condition", "area")
_FIGURES = ("expected", "statistic", "threshold", "p_value", "chance", "upper")
_LEVELS = pa.array([level.name.lower() for level in Level])
_ABOVE = pa.array([above.name.lower() if above else None for above in Above])

VERDICTS = pa.schema(
    {
        "condition": pa.string(),
        "area": pa.string(),
        "method": pa.string(),
        "period_start": pa.date32(),
        "observed": pa.float64(),
        "level": pa.string(),
        "reason_code": pa.string(),
        "reason": pa.string(),
        **dict.fromkeys(_FIGURES, pa.float64()),
        "baseline_mean": pa.float64(),
        "baseline_dispersion": pa.float64(),
        "is_supplied": pa.bool_(),
        "areas_unknown": pa.float64(),
        "above": pa.string(),
        "claimed_chance": pa.float64(),
        "follows_level": pa.bool_(),
    }
)


def verdicts_of(batch: pa.RecordBatch, plan: Plan, timeline: Timeline, *, with_baseline: bool = True) -> pa.RecordBatch:
    """A row of VERDICTS for each series, detector and judged period.

    Detectors that fit their own baseline can do without the plan's, though a budget cannot.
    """
    series = series_of(batch, plan, timeline)
    areas_unknown = as_matrix(batch["areas_unknown"], timeline)
    of_all = None
    if with_baseline and plan.uses_peers:
        first = first_for_detectors(plan, timeline)
        runs = whole_conditions(batch["condition"], rows_in_batch(timeline))
        of_all = Expectation.stacked([_baseline_since(first, series, rows, plan) for rows in runs])
        series = series.since(first)
        areas_unknown = None if areas_unknown is None else areas_unknown[:, first:]

    parts = [pa.RecordBatch.from_pylist([], VERDICTS)]
    for rows, judged in _judged_alike(batch, series, timeline):
        part = replace(series.take(rows, judged.stop), first_assessed=judged.start)
        if of_all is not None:
            baseline = of_all[: judged.stop].take(rows)
        elif with_baseline:
            baseline = expect(part, plan)
        else:
            baseline = Expectation.unused(part)
        unknown = None if areas_unknown is None else areas_unknown[rows, : judged.stop]
        parts.append(_verdicts(batch.select(_NAMES).take(rows), part, baseline, plan, unknown))
    return pa.concat_batches(parts)


def _judged_alike(batch: pa.RecordBatch, series: Series, timeline: Timeline) -> Iterator[tuple[Ints, slice]]:
    """Rows that get verdicts on the same periods, and the columns of those."""
    judged_from = batch["judged_from"].to_numpy(zero_copy_only=False)
    stops = np.full(len(batch), len(series.starts))
    if timeline.last_needs_cases:
        stops -= ~(series.observed[:, -1] > 0)

    for first_start in np.unique(judged_from[~np.isnat(judged_from)]):
        first, from_there = int(series.starts.searchsorted(first_start)), judged_from == first_start
        for stop in np.unique(stops[from_there]).tolist():
            yield np.flatnonzero(from_there & (stops == stop)), slice(first, stop)


def _baseline_since(first: int, series: Series, rows: slice, plan: Plan) -> Expectation:
    """It is a copy, which lets the earlier periods go."""
    baseline = expect(series.take(np.arange(rows.start, rows.stop)), plan)
    return Expectation.stacked([baseline[first:]])


def _verdicts(
    names: pa.RecordBatch, series: Series, baseline: Expectation, plan: Plan, areas_unknown: Floats | None
) -> pa.RecordBatch:
    """Of series that are judged on the same periods."""
    verdicts = [judge(method, series, baseline, plan) for method in plan.detectors]
    starts = series.starts[series.assessed]
    now = baseline[series.assessed]
    mean, dispersion = now.quiet_law
    shape = (len(names), len(verdicts), len(starts))

    def by_method(field: str) -> NDArray[np.generic]:
        return np.stack([getattr(each, field) for each in verdicts], axis=1).ravel()

    def for_every_method(matrix: Floats | None) -> pa.Array:
        """Its last columns are the judged periods."""
        if matrix is None:
            return pa.nulls(math.prod(shape), pa.float64())
        return _nullable(np.broadcast_to(matrix[:, None, -len(starts) :], shape).ravel())

    row, method, period = np.indices(shape).reshape(3, -1)
    reason_code, reason = _codes_and_words(by_method("reason").astype(object, copy=False))
    columns = {
        **{name: names[name].take(row) for name in _NAMES},
        "method": pa.array(plan.detectors).take(method),
        "period_start": pa.array(starts[period]),
        "observed": for_every_method(series.observed),
        "level": _LEVELS.take(by_method("level")),
        "reason_code": reason_code,
        "reason": reason,
        **{name: _nullable(by_method(name)) for name in _FIGURES},
        "baseline_mean": for_every_method(mean),
        "baseline_dispersion": for_every_method(dispersion),
        "is_supplied": for_every_method(series.supplied).is_valid(),
        "areas_unknown": for_every_method(areas_unknown),
        "above": _ABOVE.take(by_method("above")),
        "claimed_chance": _nullable(by_method("claimed")),
        "follows_level": for_every_method(now.latest).is_valid(),
    }
    return pa.record_batch(columns)


def series_of(batch: pa.RecordBatch, plan: Plan, timeline: Timeline) -> Series:
    """The batch's lists as matrices."""
    observed = as_matrix(batch["observed"], timeline)
    if observed is None:
        observed = counted(batch["onsets"], batch["cases_of_onsets"], batch["covered_from"], timeline)
    confirmed = as_matrix(batch["confirmed"], timeline)
    return Series(
        observed,
        timeline.period,
        timeline.starts,
        timeline.first_assessed,
        supplied=as_matrix(batch["supplied"], timeline),
        population=as_matrix(batch["population"], timeline),
        confirmed=None if confirmed is None else confirmed > 0,
        midpoints=as_matrix(batch["midpoints"], timeline),
        groups=peer_groups(batch["condition"], batch["area"]) if plan.uses_peers else None,
        share_reported=as_matrix(batch["share_reported"], timeline, otherwise=1),
        share_variance=as_matrix(batch["share_variance"], timeline, otherwise=0),
        needs_run_up=any(DETECTORS[name].cumulative for name in plan.detectors),
    )


def _nullable(values: NDArray[np.generic]) -> pa.Array:
    """In SQL, NaN is greater than every number: unknown must be NULL."""
    return pa.array(values, pa.float64(), mask=~np.isfinite(values))


def _codes_and_words(reasons: Reasons) -> tuple[pa.Array, pa.Array]:
    """Many cells share a few messages, and each of those is put into words once."""
    has_one = reasons.astype(bool)
    given = reasons[has_one]
    identities = np.fromiter(map(id, given), dtype=np.uint64, count=len(given))
    _, first, which = np.unique(identities, return_index=True, return_inverse=True)
    codes = [message.code for message in given[first]]
    words = [stored(message).english for message in given[first]]

    places = np.zeros(len(reasons), dtype=np.int64)
    places[has_one] = which
    in_cells = pa.array(places, mask=~has_one)
    return pa.array(codes, pa.string()).take(in_cells), pa.array(words, pa.string()).take(in_cells)

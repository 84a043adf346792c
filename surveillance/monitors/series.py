"""A monitor's series, one to a row, in the TEMP table `series`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, timedelta

import pandas as pd
import pyarrow as pa

from surveillance.methods.periods import LONGEST_DAYS, Period, Week, period_start, period_starts
from surveillance.methods.series import Series
from surveillance.monitors.pooled import expect_from_pooled_rates
from surveillance.monitors.records import conditions_of, period_of, records_of, series_name
from surveillance.monitors.udfs import Timeline, detection_functions
from surveillance.settings import Settings
from surveillance.settings.monitor import POOLED_BASELINES, Monitor
from surveillance.store import Store, narrowed, statement

Key = tuple[str, str]
"""A series' condition and area."""

BATCH_ROWS = 8_000_000
"""Records and periods of series that are counted at once: about a gigabyte of work."""


def timeline_of(monitor: Monitor, period: Period, week: Week, as_of: date, last: int) -> Timeline:
    """The `last` periods that ended before `as_of`, and the history that bears on them."""
    length = monitor.history(period) + last
    end = date.fromisoformat(str(period_start(as_of, period, week) - 1))
    starts = period_starts(end - timedelta(length * LONGEST_DAYS[period]), end, period, week)[-length:]
    if monitor.reference and monitor.reference[0] < starts[0]:
        starts = period_starts(monitor.reference[0], end, period, week)
    return Timeline(period, starts, len(starts) - last)


@contextmanager
def in_batches(
    store: Store, monitor: Monitor, as_of: date, timeline: Timeline, only: Sequence[Key] = ()
) -> Iterator[Iterator[int]]:
    """Batch numbers from 0. At each, the TEMP table `series` holds that batch, for the monitor's UDFs to work on."""
    recorded = list(conditions_of(store, monitor))
    conditions = [name for name in recorded if name in dict(only)] or recorded
    first = timeline.starts[0].item()
    calendar = statement(
        "monitors/calendar", period=timeline.period, first=max(first, monitor.since or first), as_of=as_of
    )

    def batches() -> Iterator[int]:
        for number, batch in enumerate(_grouped(store, monitor, conditions, len(timeline.starts))):
            with records_of(store, monitor, batch), narrowed(store, calendar=calendar):
                _gather(store, monitor, batch, timeline, only)
            yield number

    with detection_functions(store, monitor, timeline):
        yield batches()
    store.run("monitors/tidy")


def read_series(
    store: Store, monitor: Monitor, settings: Settings, as_of: date, *, last: int | None = None
) -> Iterator[tuple[pd.DataFrame, Series]]:
    """The monitor's series in batches, each with the condition and area of its rows."""
    timeline = timeline_of(monitor, period_of(store, monitor), settings.site.week, as_of, last or monitor.periods)
    with in_batches(store, monitor, as_of, timeline) as batches:
        rows = pa.concat_tables([store.arrow("monitors/read_series") for _ in batches])
    for start in range(0, len(rows), timeline.batch_rows):
        batch = rows.slice(start, timeline.batch_rows)
        lists = [batch[name].combine_chunks() for name in ("observed", "supplied", "population", "confirmed")]
        yield batch.select(["condition", "area"]).to_pandas(), timeline.series(*lists)


def _grouped(store: Store, monitor: Monitor, conditions: list[str], periods: int) -> list[list[str]]:
    """Conditions, in groups small enough to count at once. A total needs all its areas, so none is split."""
    if len(conditions) == 1:
        return [conditions]
    with records_of(store, monitor, conditions):
        sizes = dict(map(tuple, store.rows("monitors/sizes", periods=periods)))
    groups: list[list[str]] = []
    room = 0
    for condition in conditions:
        if not groups or sizes[condition] > room:
            groups.append([])
            room = BATCH_ROWS
        groups[-1].append(condition)
        room -= sizes[condition]
    return groups


def _gather(store: Store, monitor: Monitor, conditions: list[str], timeline: Timeline, only: Sequence[Key]) -> None:
    last = timeline.starts[-1]
    pooled = monitor.baseline in POOLED_BASELINES
    store.run("monitors/periods", period=timeline.period, last=last)
    if monitor.uses_population:
        store.run("monitors/populations", name=series_name(store, monitor, "populations"))
    if pooled:
        expect_from_pooled_rates(store, monitor, conditions, timeline)
    store.run(
        "monitors/series",
        source="pooled_counts" if pooled else "window_counts",
        period=timeline.period,
        conditions=conditions,
        tallied=pooled or store.value("monitors/has_counts"),  # line lists alone are spared two empty lists
        total_alone=not monitor.by,
        only=list(only),
        population=monitor.uses_population,
        last=last,
    )

"""A monitor's series, one to a row, in the TEMP table `series`."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date

import pandas as pd

from surveillance.jobs.monitors.pooled import expect_from_pooled_rates
from surveillance.jobs.monitors.records import conditions_of, period_of, records_of, series_name
from surveillance.methods.baselines.registry import BASELINES
from surveillance.methods.periods import LONGEST_DAYS, Period, Week, period_start, period_starts
from surveillance.methods.series import Series
from surveillance.settings import Settings
from surveillance.settings.monitor import POOLED_BASELINES, Monitor
from surveillance.store import Store, narrowed, statement
from surveillance.store.udfs import BATCH_CELLS, Timeline, detection_functions

Key = tuple[str, str]
"""A series' condition and area."""


def timeline_of(monitor: Monitor, period: Period, week: Week, as_of: date, last: int) -> Timeline:
    """The `last` periods that ended before `as_of`, and the history that bears on them."""
    length = monitor.history(period) + last
    end = period_start(as_of, period, week) - 1
    starts = period_starts(end - length * LONGEST_DAYS[period], end, period, week)[-length:]
    if monitor.reference and monitor.reference[0] < starts[0]:
        starts = period_starts(monitor.reference[0], end, period, week)
    return Timeline(period, starts, len(starts) - last)


@contextmanager
def gathered(
    store: Store, monitor: Monitor, settings: Settings, as_of: date, timeline: Timeline, only: Sequence[Key] = ()
) -> Iterator[None]:
    """Fill `series`, and let SQL call the monitor's baseline and detectors on it.

    `running_counts` gets the period that has not ended.
    """
    period, week = timeline.period, settings.site.week
    recorded = conditions_of(store, monitor)
    conditions = [name for name in recorded if not only or name in dict(only)] or list(recorded)
    first, last = timeline.starts[0].item(), timeline.starts[-1].item()
    calendar = statement("jobs/monitors/calendar", period=period, first=max(first, monitor.since or first), as_of=as_of)
    pooled = monitor.baseline in POOLED_BASELINES
    population = monitor.baseline == "standardised" or BASELINES[monitor.baseline_name].uses_population

    with detection_functions(store, monitor, timeline):
        with records_of(store, monitor, settings, conditions), narrowed(store, calendar=calendar):
            store.run("monitors/periods", period=period, last=last)
            if population:
                store.run("monitors/populations", name=series_name(store, monitor, "populations"))
            if pooled:
                expect_from_pooled_rates(store, monitor, conditions, timeline)
            store.run(
                "monitors/series",
                source="pooled_counts" if pooled else "window_counts",
                period=period,
                conditions=conditions,
                total_alone=not monitor.by,
                only=list(map(list, only)),
                population=population,
                last=last,
            )
        yield
    store.run("monitors/tidy")


def read_series(
    store: Store, monitor: Monitor, settings: Settings, as_of: date, *, last: int | None = None
) -> Iterator[tuple[pd.DataFrame, Series]]:
    """The monitor's series in batches, each with the condition and area of its rows."""
    timeline = timeline_of(monitor, period_of(store, monitor), settings.site.week, as_of, last or monitor.periods)
    with gathered(store, monitor, settings, as_of, timeline):
        rows = store.arrow("monitors/read_series")
    size = max(1, BATCH_CELLS // len(timeline.starts))
    for start in range(0, len(rows), size):
        batch = rows.slice(start, size)
        lists = [batch[name].combine_chunks() for name in ("observed", "supplied", "population", "confirmed")]
        yield batch.select(["condition", "area"]).to_pandas(), timeline.series(*lists)

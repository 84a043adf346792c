"""Running a backtest: the night's own assessment over past periods, then the planted outbreaks."""

import logging
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any

import pandas as pd
from pydantic import Field

from surveillance.backtest.planting import DURATION, outbreaks_at, plant
from surveillance.backtest.result import Backtest
from surveillance.core.errors import InputError
from surveillance.core.formats import plural
from surveillance.core.options import Options, parse
from surveillance.methods.periods import PERIODS_PER_YEAR
from surveillance.monitors.assessment import assess
from surveillance.monitors.records import conditions_of, period_of
from surveillance.monitors.series import read_series
from surveillance.settings import Settings
from surveillance.settings.monitor import Monitor
from surveillance.store import Store

log = logging.getLogger(__name__)

_BUSIEST = 3


class Trial(Options):
    years: int = Field(ge=1, le=30, description="How many years are replayed.")
    outbreaks: int = Field(ge=8, le=100_000, description="How many outbreaks are planted.")
    seed: int = Field(ge=0, description="Decides where they are planted, and their cases.")


def with_changes(monitor: Monitor, changes: Mapping[str, Any]) -> Monitor:
    """The monitor with some settings replaced. A method's table keeps the keys that are not named."""
    given = monitor.model_dump(exclude_unset=True)
    for key, value in changes.items():
        before = given.get(key)
        given[key] = {**before, **value} if isinstance(before, dict) and isinstance(value, Mapping) else value
    return parse(Monitor, given, f'Monitor "{monitor.name}"')


def backtest(store: Store, monitor: Monitor, settings: Settings, as_of: date, trial: Trial) -> Backtest:
    """Replay the latest years of the records. Kulldorff's scan is left out: it judges no single series."""
    if not monitor.detectors:
        raise InputError(f'Monitor "{monitor.name}" has only kulldorff, which cannot be backtested.')
    of_series = monitor.model_copy(update={"methods": monitor.detectors})
    period = period_of(store, monitor)
    last = trial.years * PERIODS_PER_YEAR[period]
    last_day = store.value("backtest/last_day", conditions=list(conditions_of(store, monitor)))
    end = min(as_of, last_day + timedelta(days=1))

    log.info("Replaying the periods before %s.", end)
    assessment = assess(store, of_series, settings, end, last=last)
    store.run("backtest/signalled")
    periods = store.frame("backtest/periods")
    reasons = {row.method: row.reason for row in store.rows("backtest/reasons")}
    starts = periods["period_start"].drop_duplicates().sort_values()
    if len(starts) < DURATION[period]:
        raise InputError(
            f'Monitor "{monitor.name}": a backtest by {period} needs {DURATION[period]} periods with a known count, '
            f"and the last {plural(trial.years, 'year')} had {len(starts)}."
        )
    if not periods["assessed"].any():
        raise InputError(f'Monitor "{monitor.name}" could assess no period: {"; ".join(sorted({*reasons.values()}))}.')
    busiest = store.frame("backtest/busiest", series=_BUSIEST, methods=monitor.detectors)

    log.info("Planting %s outbreaks.", f"{trial.outbreaks:,}")
    latest = starts.iloc[-DURATION[period]].date()
    places = store.frame(
        "backtest/places", method=monitor.detectors[0], latest=latest, seed=trial.seed, places=trial.outbreaks
    )
    outbreaks = outbreaks_at(places, trial.outbreaks, trial.seed)
    planted = pd.concat(
        delays
        for keys, series in read_series(store, of_series, settings, end, last=last)
        for delays in plant(series, outbreaks.merge(keys.reset_index(names="row")), monitor, assessment.cutoffs)
    )
    by_chance = assessment.by_chance * PERIODS_PER_YEAR["week"]
    return Backtest(monitor, period, assessment.baseline, trial.seed, by_chance, periods, reasons, busiest, planted)

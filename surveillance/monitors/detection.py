"""A detector on a file of counts, with no site: the same SQL and UDFs as a night."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from os import PathLike
from typing import Any, get_args

import numpy as np
import pandas as pd

from surveillance.core.errors import InputError, nearest
from surveillance.core.options import parse
from surveillance.intake import read_records
from surveillance.methods.baselines.registry import BASELINES
from surveillance.methods.detectors.registry import DETECTORS
from surveillance.methods.periods import LONGEST_DAYS, PERIODS, Period, Week, period_start, period_starts, week_starting
from surveillance.methods.plan import Plan
from surveillance.monitors.udfs import Timeline, detection_functions
from surveillance.settings.feed import Reading
from surveillance.settings.monitor import POOLED_BASELINES
from surveillance.store.connection import connect

Counts = pd.DataFrame | str | PathLike[str] | Sequence[float | str | None]


def detect(
    method: str,
    counts: Counts,
    *,
    expected: float | None = None,
    last: int | None = None,
    start: date | str | None = None,
    period: Period | None = None,
    week: Week | None = None,
    **options: Any,
) -> pd.DataFrame:
    """One method's verdict on each period of each series, or on the `last` ones.

    `counts` is a DataFrame, a file, or a list of counts that begins with the `period` at `start`. Without `expected`
    or a column of that name, a baseline is estimated. `options` are the method's settings, and a monitor's
    `baseline`, `min_cases`, `dispersion` and the baseline's own, such as `seasonal={"years": 4}`. Those of `Site.load`
    that say how to read a file, such as `map`, work here too.
    """
    how = parse(Reading, {key: options.pop(key) for key in Reading.model_fields if key in options}, "The options")
    plan = _plan(method, options if expected is None else {**options, "expected": expected})
    if last is not None and last < 1:
        raise InputError(f"last must be at least 1, not {last}.")
    for name, value, known in (("period", period, PERIODS), ("week", week, get_args(Week))):
        if value is not None and value not in known:
            raise InputError(f'{name} must be one of {", ".join(known)}, not "{value}".')

    if not isinstance(counts, pd.DataFrame | str | PathLike):
        table = _typed(list(counts), start, period, week)
        try:
            records = read_records(table, "counts", how, week=week)
        except InputError as bad:
            raise InputError(str(bad).replace("DataFrame", "The typed counts", 1)) from None
    elif start is not None:
        raise InputError("start is for a typed list of counts. A file has its own dates.")
    else:
        how = how.model_copy(update={"set": {**how.set, "period": period}}) if period else how
        records = read_records(counts, "counts", how, week=week)
    if plan.baseline == "supplied" and "expected" not in records:
        raise InputError("The supplied baseline needs a column named expected. Name one with --map expected=COLUMN.")
    if plan.uses_population and "population" not in records:
        raise InputError("The baseline was told to use populations, and there is no column named population.")
    return _verdicts(records, plan, _timeline(records, last), how.absent_is_zero)


def _plan(method: str, options: Mapping[str, Any]) -> Plan:
    if method not in DETECTORS:
        raise InputError(
            f'There is no method "{method}".{nearest(method, DETECTORS)} Choose from: {", ".join(DETECTORS)}.'
        )
    shared = ["baseline", "expected", "min_cases", "dispersion", *(set(BASELINES) & set(Plan.model_fields))]
    own = list(DETECTORS[method].options.model_fields)
    for key in options:
        if key not in own and not (key in shared and DETECTORS[method].uses_baseline):
            known = own + sorted(shared) * DETECTORS[method].uses_baseline
            raise InputError(f'{method} has no option "{key}".{nearest(key, known)} It has: {", ".join(known)}.')
    given = {key: value for key, value in options.items() if key not in own}
    settings = {key: value for key, value in options.items() if key in own}
    plan = parse(Plan, {"methods": [method], **given, **({method: settings} if settings else {})}, "The options")
    if plan.baseline in POOLED_BASELINES:
        raise InputError(f"The {plan.baseline} baseline needs a site's records. Use it in a [[monitor]].")
    return plan


def _typed(counts: list[Any], start: date | str | None, period: Period | None, week: Week | None) -> pd.DataFrame:
    if not counts or start is None or period is None:
        raise InputError("A typed list needs its counts, the first day of its first period (start) and its period.")
    # A month or a year may be named without its first day.
    text = str(start)[:10]
    text += "-01" * (2 - text.count("-")) if period in ("month", "year") else ""
    try:
        first = date.fromisoformat(text if re.fullmatch(r"\d{4}-\d\d-\d\d", text) else "")
    except ValueError:
        raise InputError(f'start must be a date such as 2024-01-31, not "{start}".') from None
    week = week or week_starting(first)
    if (opening := period_start(first, period, week)) != np.datetime64(first):
        raise InputError(f"start must be the first day of a period. The one that holds {first} starts on {opening}.")
    starts = period_starts(first, np.datetime64(first) + len(counts) * LONGEST_DAYS[period], period, week)
    return pd.DataFrame({"period": period, "period_start": starts[: len(counts)], "observed": counts})


def _timeline(records: pd.DataFrame, last: int | None) -> Timeline:
    periods = records["period"].unique()
    if len(periods) != 1:
        found = f"counts by {' and by '.join(periods)}" if len(periods) else "no counts"
        raise InputError(f"detect needs counts in one length of period, and was given {found}.")
    first = records["period_start"].min().date()
    starts = period_starts(first, records["period_start"].max().date(), periods[0], week_starting(first))
    return Timeline(periods[0], starts, max(0, len(starts) - (last or len(starts))))


def _verdicts(records: pd.DataFrame, plan: Plan, timeline: Timeline, absent_is_zero: bool) -> pd.DataFrame:
    with connect(None) as store, detection_functions(store, plan, timeline):
        store.register("records", records)
        store.run(
            "monitors/detection/series",
            columns=list(records),
            population=plan.uses_population,
            absent_is_zero=absent_is_zero,
        )
        store.run(
            "monitors/detection/verdicts", methods=plan.methods, baseline=DETECTORS[plan.methods[0]].uses_baseline
        )
        rows = store.frame("monitors/detection/rows")
    rows["observed"] = rows["observed"].astype("Int64")
    return rows if rows["condition"].nunique() > 1 else rows.drop(columns="condition")

"""A detector on a file of counts, with no site: the same SQL and UDFs as a night."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from datetime import date
from inspect import cleandoc
from os import PathLike
from typing import Unpack, get_args

import pandas as pd

from surveillance.core.errors import InputError, nearest
from surveillance.core.messages import Message
from surveillance.core.options import parse
from surveillance.intake import FileRecords, open_records
from surveillance.methods.baselines.registry import BASELINES
from surveillance.methods.detectors.registry import DETECTORS
from surveillance.methods.entries import Entry
from surveillance.methods.periods import PERIODS, Period, Week, period_starts, week_starting
from surveillance.methods.plan import Plan, no_such_method
from surveillance.monitors.judging import judge_groups, verdicts_table
from surveillance.monitors.keywords import DetectKeywords
from surveillance.monitors.timeline import Timeline
from surveillance.monitors.typed_counts import dated_counts
from surveillance.monitors.udfs import timeline_udf
from surveillance.settings.feed import Reading

Counts = pd.DataFrame | str | PathLike[str] | Sequence[float | str | None]

_OPTIONS = Message("detect_options", "The options")


@dataclass(frozen=True)
class _Span:
    period: Period
    first: date
    latest: date


def detect(
    method: str,
    counts: Counts,
    *,
    expected: float | None = None,
    last: int | None = None,
    start: date | str | None = None,
    period: Period | None = None,
    week: Week | None = None,
    **options: Unpack[DetectKeywords],
) -> pd.DataFrame:
    """One method's verdict on each period of each series, or on the `last` ones.

    `counts` is a DataFrame, a file, or a list of counts that begins with the `period` at `start`. Without `expected`
    or a column of that name, a baseline is estimated. `options` are the method's settings, and a monitor's
    `baseline`, `min_cases`, `dispersion`, `exclude` and the baseline's own, such as `seasonal={"years": 4}`. Those of
    `Site.load` that say how to read a file, such as `map`, work here too.
    """
    of_file, of_plan = _split(options, list(Reading.model_fields))
    if expected is not None:
        of_plan["expected"] = expected
    reading = parse(Reading, of_file, _OPTIONS)
    plan = _plan(method, of_plan)
    if last is not None and last < 1:
        raise InputError(Message("detect_last_too_low", "last must be at least 1, not {last}.", last=last))
    _check_choice("period", period, PERIODS)
    _check_choice("week", week, get_args(Week))

    with _open(counts, reading, start, period, week) as records:
        _check_columns(list(records.rows.columns()), plan)
        return _verdicts(records, plan, _timeline(records, plan, last))


def _listed(heading: str, entries: Mapping[str, Entry]) -> str:
    lines = [f"  {name:<12}{entry.help}" for name, entry in entries.items()]
    return "\n".join([heading, *lines])


# `surveillance detect --help` shows these last two paragraphs.
detect.__doc__ = "\n\n".join(
    [
        cleandoc(detect.__doc__ or ""),
        _listed("Methods:", DETECTORS),
        _listed("Baselines:", {name: entry for name, entry in BASELINES.items() if not entry.pooled_over}),
    ]
)


def _split(options: Mapping[str, object], keys: list[str]) -> tuple[dict[str, object], dict[str, object]]:
    """The options with these keys, and the others."""
    chosen = {key: value for key, value in options.items() if key in keys}
    others = {key: value for key, value in options.items() if key not in keys}
    return chosen, others


def _plan(method: str, options: Mapping[str, object]) -> Plan:
    if method not in DETECTORS:
        refusal = no_such_method(method, DETECTORS)
        raise InputError(Message("detect_refusal", "{refusal:capital}", refusal=refusal))
    own_keys = list(DETECTORS[method].options.model_fields)
    known = [*own_keys, "exclude"]
    if DETECTORS[method].uses_baseline:
        known += _baseline_keys()
    for key in options:
        if key not in known:
            raise InputError(
                Message(
                    "detect_no_such_option",
                    '{method} has no option "{key}".{hint} It has: {known:commas}.',
                    method=method,
                    key=key,
                    hint=nearest(key, known),
                    known=known,
                )
            )

    own, settings = _split(options, own_keys)
    if own:
        settings[method] = own
    plan = parse(Plan, {"methods": [method], **settings}, _OPTIONS)
    if plan.baseline_entry.pooled_over:
        raise InputError(
            Message(
                "detect_needs_site",
                "The {baseline} baseline needs a site's records. Use it in a [[monitor]].",
                baseline=plan.baseline,
            )
        )
    return plan


def _baseline_keys() -> list[str]:
    tables = [name for name, entry in BASELINES.items() if entry.options.model_fields]
    return sorted(["baseline", "expected", "min_cases", "dispersion", *tables])


def _check_choice(name: str, given: str | None, known: Sequence[str]) -> None:
    if given is not None and given not in known:
        raise InputError(
            Message(
                "detect_not_a_choice",
                '{name} must be one of {known:commas}, not "{given}".',
                name=name,
                known=known,
                given=given,
            )
        )


def _open(
    counts: Counts, reading: Reading, start: date | str | None, period: Period | None, week: Week | None
) -> AbstractContextManager[FileRecords]:
    if not isinstance(counts, pd.DataFrame | str | PathLike):
        rows = dated_counts(list(counts), start, period, week)
        return open_records(rows, "counts", reading, week=week, name=Message("typed_counts", "The typed counts"))
    if start is not None:
        raise InputError(
            Message("detect_start_with_file", "start is for a typed list of counts. A file has its own dates.")
        )
    if period:
        reading = reading.model_copy(update={"set": {**reading.set, "period": period}})
    return open_records(counts, "counts", reading, week=week)


def _check_columns(columns: list[str], plan: Plan) -> None:
    if plan.baseline == "supplied" and "expected" not in columns:
        raise InputError(
            Message(
                "detect_without_expected",
                "The supplied baseline needs a column named expected. Name one with --map expected=COLUMN.",
            )
        )
    if plan.uses_population and "population" not in columns:
        raise InputError(
            Message(
                "detect_without_population",
                "These options need populations, and there is no column named population.",
            )
        )


def _timeline(records: FileRecords, plan: Plan, last: int | None) -> Timeline:
    spans = records.store.select("monitors/detection/spans", counts=records.rows).rows(_Span)
    periods = [span.period for span in spans]
    if not periods:
        raise InputError(
            Message("detect_no_counts", "detect needs counts in one length of period, and was given no counts.")
        )
    if len(periods) > 1:
        raise InputError(
            Message(
                "detect_mixed_periods",
                "detect needs counts in one length of period, and was given counts {periods:and}.",
                periods=[Message("detect_by_period", "by {period}", period=period) for period in periods],
            )
        )
    (span,) = spans
    starts = period_starts(span.first, span.latest, span.period, week_starting(span.first))
    assessed = min(last or len(starts), len(starts))
    detector = DETECTORS[plan.methods[0]]
    history = plan.history_of_detectors(span.period)
    # One that works alone, and says how far it looks back, is spared the rest of a long file.
    if history and not (detector.uses_baseline or detector.cumulative):
        starts = starts[-(assessed + history) :]
    return Timeline(span.period, starts, first_assessed=len(starts) - assessed)


def _verdicts(records: FileRecords, plan: Plan, timeline: Timeline) -> pd.DataFrame:
    (method,) = plan.methods
    store = records.store
    series = store.select(
        "monitors/detection/series",
        counts=records.rows,
        columns=list(records.rows.columns()),
        uses_population=plan.uses_population,
        first_start=timeline.starts[0],
        judged_from=timeline.assessed[0],
    )
    with timeline_udf(store, timeline):
        listed = series.arrow()

    with verdicts_table(store) as verdicts, store.from_python(listed) as series:
        judge_groups(store, [listed], plan, timeline, verdicts.append, with_baseline=DETECTORS[method].uses_baseline)
        rows = store.select("monitors/detection/rows", series=series, verdicts=verdicts).frame()
    rows["observed"] = rows["observed"].astype("Int64")
    if rows["condition"].nunique() > 1:
        return rows
    return rows.drop(columns="condition")

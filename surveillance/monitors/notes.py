"""What a bulletin should say of how a monitor's series were judged."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date

from surveillance.core.formats import either
from surveillance.core.messages import Counted, Message
from surveillance.methods.baselines.registry import BASELINES
from surveillance.methods.pipeline import SHORT_HISTORY
from surveillance.monitors.reasons import HELD_BACK
from surveillance.settings.monitor import Monitor
from surveillance.store import Relation, Store

MOST_NAMED = 3


@dataclass(frozen=True)
class Summary:
    any_supplied: bool
    all_supplied: bool
    short_series: int
    held_back_series: int
    partial_totals: list[str]
    """The conditions whose latest total lacks some areas."""


def summary_of(store: Store, last_period: date, verdicts: Relation, signals: Relation) -> Summary:
    return store.select(
        "monitors/summary",
        verdicts=verdicts,
        signals=signals,
        last=last_period,
        short_history=SHORT_HISTORY.code,
        held_back=HELD_BACK.code,
    ).one(Summary)


def baseline_in_words(monitor: Monitor, summary: Summary) -> str:
    """A monitor that names no baseline takes the records' own expected counts, where they have them."""
    if monitor.has_only_a_rule:
        return "none"
    supplied = BASELINES["supplied"].title
    own = monitor.baseline_entry.title
    if monitor.baseline or monitor.expected or not summary.any_supplied:
        return str(own)
    if summary.all_supplied:
        return str(supplied)
    return either([supplied, own])


def notes_of(monitor: Monitor, summary: Summary, misfits: Mapping[str, Message]) -> tuple[Message, ...]:
    notes = [
        Message("note_on_condition", "{condition}: {reason}.", condition=condition, reason=reason)
        for condition, reason in misfits.items()
    ]
    if summary.short_series:
        notes.append(_short_history(summary.short_series))
    if summary.held_back_series:
        notes.append(_held_back(summary.held_back_series, monitor.budget))
    if summary.partial_totals:
        notes.append(_partial_totals(summary.partial_totals))
    return tuple(notes)


def _short_history(series: int) -> Message:
    return Counted(
        "note_short_history",
        "History is short in {count:whole} series, so their baseline is the latest periods' mean.",
        "History is short in {count:whole} series, so their baseline is the latest periods' mean.",
        series,
    )


def _held_back(series: int, budget: float | None) -> Message:
    return Counted(
        "note_held_back",
        "Weaker signals in {count:whole} series were held back, to keep alerts by chance within {budget:g} a week.",
        "Weaker signals in {count:whole} series were held back, to keep alerts by chance within {budget:g} a week.",
        series,
        budget=budget,
    )


def _partial_totals(conditions: list[str]) -> Message:
    if len(conditions) <= MOST_NAMED:
        return Message(
            "note_partial_totals",
            "The total for {conditions:and} leaves out areas whose counts are unknown, so it may be too low.",
            conditions=conditions,
        )
    return Counted(
        "note_many_partial_totals",
        "The total for {count:whole} condition leaves out areas whose counts are unknown, so it may be too low.",
        "The total for {count:whole} conditions leaves out areas whose counts are unknown, so it may be too low.",
        len(conditions),
    )

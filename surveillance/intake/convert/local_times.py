"""Times with a zone. Their day is the one that is written, or with --local-time the one that the site saw."""

import re
from dataclasses import dataclass, replace
from zoneinfo import ZoneInfo

from surveillance.core.messages import Counted, Message
from surveillance.intake.doubts import Doubt
from surveillance.intake.formats import RawTable, ReadContext
from surveillance.intake.shape.shaping import Shaped
from surveillance.store import Relation

_HAS_A_ZONE = r"(?i)\d:\d\d(:\d\d([.,]\d+)?)? ?(z|utc|gmt|(utc|gmt)? ?[+-]\d\d?(:?\d\d)?)\s*$"
_ROWS_LOOKED_AT = 1_000


@dataclass(frozen=True)
class _Survey:
    zoned: int
    unreadable: int  # of those
    midnights: int  # in the site's zone
    on_other_days: int


def on_local_days(context: ReadContext, raw: RawTable, shaped: Shaped, zone: ZoneInfo) -> tuple[Shaped, list[Doubt]]:
    store, doubts = context.store, []
    cells = shaped.cells
    for name, own_zone in _columns_of_days(raw, shaped).items():
        given = {"column": name, "own_zone": own_zone, "zone": zone.key, "has_a_zone": _HAS_A_ZONE}
        # A database keeps a moment, and no zone that anyone wrote.
        is_of_moments = shaped.columns.fields[name] in raw.moments
        if context.reading.local_time or is_of_moments:
            survey = _survey(context, cells, given, rows=None)
            if survey.unreadable:
                doubts.append(_left_as_written(name, survey.unreadable))
            if survey.on_other_days and not context.reading.local_time:
                doubts.append(_moved(name, survey.on_other_days, zone))
            cells = context.workspace.keep(store.select("intake/convert/local_days", cells=cells, **given), "cells")
        elif own_zone or _shows_a_zone(shaped, name):
            survey = _survey(context, cells, given, rows=_ROWS_LOOKED_AT)
            if survey.on_other_days and survey.midnights == survey.zoned:
                doubts.append(_midnights(name, zone))
    return replace(shaped, cells=cells), doubts


def _columns_of_days(raw: RawTable, shaped: Shaped) -> dict[str, str | None]:
    """Those of `cells`, each with the zone that its format gives it, if any."""
    names = [parts[0] for parts in map(shaped.parts_of, shaped.fields_of("date")) if parts and parts[0] != "year"]
    positions = shaped.columns.fields
    return {name: raw.zones.get(positions[name]) for name in names if name in positions}


def _shows_a_zone(shaped: Shaped, name: str) -> bool:
    values = shaped.columns.sample.values(shaped.columns.fields[name])
    return bool(values and re.search(_HAS_A_ZONE, values[0]))


def _survey(context: ReadContext, cells: Relation, given: dict[str, str | None], rows: int | None) -> _Survey:
    return context.store.select("intake/convert/zoned_times", cells=cells, rows=rows, **given).one(_Survey)


def _midnights(name: str, zone: ZoneInfo) -> Doubt:
    return Doubt.plain(
        Message(
            "times_are_local_midnights",
            "The times in {field} are all midnight in {zone}, but are written in another zone, on another day. "
            "They are dated as written. To date them in {zone}, pass --local-time.",
            field=name,
            zone=zone.key,
        )
    )


def _moved(name: str, rows: int, zone: ZoneInfo) -> Doubt:
    return Doubt.plain(
        Message(
            "moments_on_other_days",
            "The times in {field} are dated in {zone}. The database's own zone gives another day for {rows:whole} of "
            "them, as earlier versions stored it. If that day is the right one, cast the column to a date in --sql. "
            "If all is right, --local-time says so.",
            field=name,
            zone=zone.key,
            rows=rows,
        )
    )


def _left_as_written(name: str, rows: int) -> Doubt:
    return Doubt.plain(
        Counted(
            "times_left_as_written",
            "{count:whole} time in {field} is dated as written: --local-time needs the form 2024-01-07T22:00:00Z.",
            "{count:whole} times in {field} are dated as written: --local-time needs the form 2024-01-07T22:00:00Z.",
            rows,
            field=name,
        )
    )

"""Cells of text into values. A column has few distinct conditions, dates or odd numbers, so each is read once."""

from dataclasses import dataclass, field
from functools import partial
from zoneinfo import ZoneInfo

from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.check.deaths import read_what_can_be, spare_deaths
from surveillance.intake.convert import missing
from surveillance.intake.convert.ages import in_years
from surveillance.intake.convert.conditions import FileConditions, KnownConditions
from surveillance.intake.convert.count_periods import assign_periods, infer_period
from surveillance.intake.convert.date_columns import DateColumn, find_spellings
from surveillance.intake.convert.date_order import settle_order
from surveillance.intake.convert.date_units import settle_unit
from surveillance.intake.convert.dates import DateReader
from surveillance.intake.convert.numbers import NumberColumn, number_columns
from surveillance.intake.convert.week_numbering import named_by_headers, other_numbering
from surveillance.intake.doubts import Doubt
from surveillance.intake.formats import ReadContext
from surveillance.intake.kinds import TYPES
from surveillance.intake.shape.shaping import Shaped
from surveillance.methods.periods import Week
from surveillance.settings.clock import local_timezone
from surveillance.store import Relation, Sql, Store, Table


@dataclass(frozen=True)
class Destination:
    """What reading must know of where the records go. With no feed, they go to no site."""

    week: Week | None  # None allows both conventions
    feed: str | None = None
    conditions: KnownConditions = field(default_factory=KnownConditions)
    zone: ZoneInfo = field(default_factory=lambda: ZoneInfo(local_timezone()))

    def years(self, field: str) -> range:
        return limits.years(field, stored=self.feed is not None)


@dataclass(frozen=True)
class Converted:
    values: Relation  # one row for each entry: see values.sql
    constants: dict[str, object]  # columns of `values` that are known to have one value throughout
    conditions: FileConditions | None
    date_causes: dict[str, Message]  # why dates could not be read, under the names that `values` has for them
    remarks: dict[str, list[Message]]  # how each field was read
    doubts: list[Doubt]
    wrong_setting: Message | None  # why dates are bad through no fault of the file's, and what to do


@dataclass(frozen=True)
class _Totals:
    spellings: tuple[str, ...]
    stored_as: str | None


# Taken for one more area or stratum, a total would double their sum.
_TOTALS = {
    ("counts", "area"): _Totals(missing.TOTALS, "all"),
    ("populations", "area"): _Totals(missing.TOTALS, "all"),
    ("populations", "sex"): _Totals(missing.ALL_STRATA, None),
    ("populations", "age_group"): _Totals(missing.ALL_STRATA, None),
    ("reference_rates", "sex"): _Totals(missing.ALL_STRATA, None),
    ("reference_rates", "age_group"): _Totals(missing.ALL_STRATA, None),
}
# The values are read several times. For a small file, planning that query is most of the work, so it is run once.
# For a large one it is run each time, which spares a second copy in memory.
_MOST_ENTRIES_KEPT = 10_000
_OFTEN_NUMBERS = ("case_id", "person_id", "area", "neighbour")


@dataclass(frozen=True)
class _TextColumn:
    field: str
    missing: tuple[str, ...]
    totals: _Totals | None
    floated: bool  # 12 is written 12.0


def convert(context: ReadContext, shaped: Shaped, separator: str | None, destination: Destination) -> Converted:
    conditions, spellings = None, None
    remarks: dict[str, list[Message]] = {}
    if "condition" in shaped.fields:
        conditions = destination.conditions.spell(context.workspace, shaped.cells)
        spellings = conditions.spellings
        remarks["condition"] = conditions.remarks

    dates = _date_columns(context, shaped, spellings, destination)
    doubts = [Doubt.plain(column.other_numbering) for column in dates if column.other_numbering]
    numbers = number_columns(context, shaped.cells, shaped.fields_of("number", "whole"), separator)
    texts = _text_columns(context.store, shaped)
    values = context.store.select(
        "intake/convert/values", cells=shaped.cells, conditions=spellings, dates=dates, numbers=numbers, texts=texts
    )

    remarks |= {column.field: column.remarks for column in numbers}
    if "age" in shaped.fields:
        has_words = any(column.odd_numbers for column in numbers if column.field == "age")
        values, on_ages, about_ages = in_years(context.store, shaped, values, has_words=has_words)
        remarks["age"] += on_ages
        doubts += about_ages

    if shaped.entries <= _MOST_ENTRIES_KEPT:
        values = context.workspace.keep(values, "values")

    date_causes: dict[str, Message] = {}
    for column in dates:
        date_causes |= column.causes
        remarks[column.field] = column.remarks
    doubts += [doubt for column in dates for doubt in column.doubts]
    wrong_setting = next((column.other_numbering for column in dates if column.lacks_a_week), None)
    return Converted(values, _constants(dates, numbers), conditions, date_causes, remarks, doubts, wrong_setting)


def _constants(dates: list[DateColumn], numbers: list[NumberColumn]) -> dict[str, object]:
    constants: dict[str, object] = {}
    periods = {each.period for column in dates if column.field == "period_start" for each in column.spellings}
    if len(periods) == 1 and None not in periods:
        constants["period"] = periods.pop()
    if any(column.field == "observed" and not column.odd_numbers for column in numbers):
        constants |= dict.fromkeys(["at_least", "at_most"], Sql("NULL::BIGINT"))
    return constants


def _date_columns(
    context: ReadContext, shaped: Shaped, conditions: Table | None, destination: Destination
) -> list[DateColumn]:
    columns = [find_spellings(context, shaped.cells, name, shaped.parts_of(name)) for name in shaped.fields_of("date")]
    deaths = spare_deaths(context, columns)
    needed = [column for column in columns if column is not deaths]
    settle_order(context.source, needed, context.reading.day_first, shaped.columns.orders_proven)
    week = destination.week or named_by_headers(shaped.columns)
    for column in needed:
        settle_unit(context.source, column)
        reader = DateReader(week or "iso", destination.years(column.field), column.day_first)
        column.read(reader)
        column.other_numbering = other_numbering(column, reader, shaped.columns)
        if column.field == "period_start":
            infer = partial(infer_period, context, shaped.cells, conditions, destination.feed)
            assign_periods(column, destination.week, infer)
        column.keep_meanings(context.workspace)
    if deaths:
        read_what_can_be(context, deaths, needed, destination.years(deaths.field))
        deaths.keep_meanings(context.workspace)
    return columns


def _text_columns(store: Store, shaped: Shaped) -> list[_TextColumn]:
    names = shaped.fields_of("code", "label") + shaped.others
    codes = [name for name in names if name in _OFTEN_NUMBERS]
    floated: dict[str, bool] = {}
    if codes:
        flags = store.select("intake/convert/floated_codes", cells=shaped.cells, fields=codes).value()
        floated = dict(zip(codes, flags, strict=True))
    return [
        _TextColumn(
            name,
            missing=missing.IN_LABELS if TYPES.get(name) == "label" else missing.IN_CODES,
            totals=_TOTALS.get((shaped.kind.name, name)),
            floated=floated.get(name, False),
        )
        for name in names
    ]

"""Signs that a file numbers its weeks by the other convention than the site's."""

import re
from contextlib import suppress
from dataclasses import replace

from surveillance.core.messages import Message, sentences
from surveillance.intake.columns.columns import Columns
from surveillance.intake.columns.synonyms import words_of
from surveillance.intake.convert.date_columns import DateColumn
from surveillance.intake.convert.dates import BadDateError, DateReader, day_of
from surveillance.methods.periods import Week

_OTHER: dict[Week, Week] = {"iso": "mmwr", "mmwr": "iso"}
_WORDS: dict[Week, str] = {"iso": r"iso(week|year|yearweek)?", "mmwr": r"(mmwr|cdc)(week|year)?"}
_WEEKS_THAT_SHOW = 3


def named_by_headers(columns: Columns) -> Week | None:
    words = [word for part in columns.dating for word in words_of(columns.header_of(part))]
    for week, pattern in _WORDS.items():
        if any(re.fullmatch(pattern, word) for word in words):
            return week
    return None


def other_numbering(column: DateColumn, reader: DateReader, columns: Columns) -> Message | None:
    """Why the column's weeks seem to be of the other convention, and what to do. It quotes no record."""
    other = replace(reader, week=_OTHER[reader.week])
    named = named_by_headers(columns) if column.has_numbered_weeks else None
    if named == reader.week:
        return None
    if named:
        sign = Message(
            "weeks_named_otherwise", "Its header says that its weeks are {other} weeks.", other=named.upper()
        )
    elif _has_week_53_of(other, column):
        sign = Message(
            "weeks_53_otherwise", "It has a week 53 that only the {other} calendar has.", other=other.week.upper()
        )
    elif column.has_numbered_weeks and _gives_first_days_of(other, column, columns):
        sign = Message(
            "weeks_start_otherwise",
            "A column of dates gives the first days of {other} weeks.",
            other=other.week.upper(),
        )
    else:
        return None
    advice = Message(
        "weeks_of_other_calendar",
        "They are read as {week} weeks, which can be a week apart from those. "
        'To read them rightly, set week = "{other}" under [site] in surveillance.toml, '
        "or with detect pass --week {other}.",
        week=reader.week.upper(),
        other=other.week,
    )
    return sentences(sign, advice)


def _has_week_53_of(other: DateReader, column: DateColumn) -> bool:
    for spelling in column.spellings:
        if spelling.cause and spelling.cause.code == "date_no_such_week":
            with suppress(BadDateError):
                column.read_one(other, spelling.date_parts)
                return True
    return False


def _gives_first_days_of(other: DateReader, column: DateColumn, columns: Columns) -> bool:
    if column.field != "period_start" or not all(map(columns.header_of, columns.dating)):
        return False
    sample, first_days = columns.sample, {}
    dated = [position for position in columns.unclaimed() if sample.holds_days(position)]
    for row in sample.rows if dated else []:
        parts = {part: row[columns.fields[part]] for part in columns.dating}
        with suppress(BadDateError):
            first_days[column.read_one(other, parts).day] = row
    if len(first_days) < _WEEKS_THAT_SHOW:
        return False
    return any(all(day_of(row[position]) == day for day, row in first_days.items()) for position in dated)

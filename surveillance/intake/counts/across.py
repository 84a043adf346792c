"""Wide tables, which have a column of counts for each area, period, condition, sex or age group."""

import re
from dataclasses import dataclass

from surveillance.core.messages import Message
from surveillance.core.remedies import Remedy
from surveillance.intake.columns.headers import Columns, columns_seen
from surveillance.intake.columns.synonyms import fields_named
from surveillance.intake.convert.dates import day_of, names_a_period
from surveillance.intake.counts import words
from surveillance.intake.counts.guessing import names_a_date
from surveillance.intake.counts.spare_columns import SpareColumn
from surveillance.intake.formats import ReadContext
from surveillance.intake.kinds import Kind, kind_named
from surveillance.intake.refusal import explained

_WEEK_NUMBER = re.compile(r"(w|wk|kw|ew|se|sem|week|semana)[-. ]*\d\d?", re.IGNORECASE)
_EXCEL_MONTH = re.compile(r"[a-z]{3,4}-\d\d|\d\d-[a-z]{3,4}", re.IGNORECASE)  # Jan-24: the dates will say what it lacks
_MONTHS_IN_A_YEAR = 12
_MOST_OF_THEM = 0.8


@dataclass(frozen=True)
class Across:
    field: str  # or part of a date, that the headers give
    columns: list[SpareColumn]
    totals: list[SpareColumn]  # of periods or conditions, which are not kept

    @property
    def headers(self) -> list[str]:
        return [column.header for column in self.columns]


def find_across(context: ReadContext, columns: Columns, spare: list[SpareColumn], kind: Kind) -> Across | None:
    """None for a table with one column of counts, and for one that does not show what its columns are."""
    told = context.reading.across
    if columns.has("observed") or (columns.has("expected") and not told):
        return None
    # An area may have no count at all.
    figures = [column for column in spare if not column.is_text and not names_a_date(column, kind)]
    figures = [column for column in figures if not words.names_a_flag(column.header)]

    across = None
    if told in (None, "period"):
        across = _periods_across(context, columns, spare, figures)
    if not across and told != "period":
        if told:
            figures = [column for column in figures if not _is_beside_the_counts(column)]
        field = told or _field_of_headers(columns, figures, spare)
        across = _others_across(field, figures) if field else None

    if told and not (across and across.columns):
        summary = Message("nothing_across", "--across {across}: no column of counts is headed by one.", across=told)
        raise explained(context.source, summary, columns_seen(columns.own_headers))
    if across and (len(set(across.headers)) < len(across.headers) or "" in across.headers):
        summary = Message("columns_need_names", "in a wide table, each column of counts needs a name of its own.")
        raise explained(context.source, summary, columns_seen(columns.own_headers))
    return across


def _is_beside_the_counts(column: SpareColumn) -> bool:
    return column.has_fractions or "population" in fields_named(column.header, kind_named("populations"))


def _field_of_headers(columns: Columns, figures: list[SpareColumn], spare: list[SpareColumn]) -> str | None:
    headers = [column.header for column in figures]
    if not columns.dating or len(figures) < 2 or not any(column.numbers for column in figures):
        return None
    if words.are_sexes(headers) and not columns.has("sex"):
        return "sex"
    if words.are_age_groups(headers) and not columns.has("age_group"):
        return "age_group"
    if words.are_measures(headers) or any(column.has_fractions for column in figures):
        return None
    if words.are_diseases(headers):
        return None if columns.has("condition") else "condition"
    if columns.has("area") or any(column.looks_like_areas and column.values > 1 for column in spare):
        return None
    months = [header for header in headers if part_named(header) == "month"]
    if len(months) >= max(3, len(headers) / 2):  # the others may be months too, in another language
        return None
    return "area"


def _others_across(field: str, figures: list[SpareColumn]) -> Across:
    if field != "condition":
        return Across(field, figures, totals=[])
    totals = [column for column in figures if words.names_a_sum(column.header)]
    return Across(field, [column for column in figures if column not in totals], totals)


def _periods_across(
    context: ReadContext, columns: Columns, spare: list[SpareColumn], figures: list[SpareColumn]
) -> Across | None:
    """The headers may be whole periods, or the part of a date that the rows lack."""
    totals = [column for column in spare if words.names_a_sum(column.header)]
    dated = [column for column in spare if _is_a_date(column.header)]
    if context.reading.across and not dated:
        dated = [column for column in spare if may_be_a_serial_date(column.header)]
    if columns.dating == ("year",):
        weeks = [column for column in spare if part_named(column.header) == "week"]
        months = [column for column in spare if part_named(column.header) == "month"]
        numbered = [column for column in spare if re.fullmatch(r"\d\d?", column.header)]
        # Among other areas, W1 is a postcode and March a town.
        fewest = 1 if context.reading.across else max(2, _MOST_OF_THEM * (len(figures) - len(totals)))
        if len(weeks) >= fewest:
            return Across("week", weeks, totals)
        if len(months) >= fewest:
            return Across("month", months, totals)
        if numbered and context.reading.across:  # or else they are areas' codes
            return Across(_unit_of_numbers(context, numbered), numbered, totals)

    years = [column for column in dated if re.fullmatch(r"\d{4}", column.header)]
    if years and columns.dating in (("week",), ("month",)) and _lacks_its_year(columns):
        return Across("year", years, totals)
    if dated and (not columns.dating or context.reading.across):
        return Across("period_start", dated, totals)
    return None


def part_named(header: str) -> str | None:
    """Which part of a date it is, if it is a week or a month with no year."""
    if _WEEK_NUMBER.fullmatch(header):
        return "week"
    if header[:1].isalpha() and names_a_period(f"{header} 2000"):
        return "month"
    return None


def may_be_a_serial_date(header: str) -> bool:
    """As a spreadsheet numbers its days. It may as well be a postcode."""
    return bool(re.fullmatch(r"[34]\d{4}", header))


def _is_a_date(header: str) -> bool:
    return bool(day_of(header) or names_a_period(header) or _EXCEL_MONTH.fullmatch(header))


def _lacks_its_year(columns: Columns) -> bool:
    """Beside "2024-W01", a header such as 2000 is a postcode."""
    positions = [columns.fields[part] for part in columns.dating if part in columns.fields]
    return not any(re.search(r"\d{4}", value) for position in positions for value in columns.sample.values(position))


def _unit_of_numbers(context: ReadContext, numbered: list[SpareColumn]) -> str:
    told = context.reading.set.get("period")
    if told in ("week", "month"):
        return told
    if max(int(column.header) for column in numbered) > _MONTHS_IN_A_YEAR:
        return "week"
    summary = Message("weeks_or_months_across", "the columns' numbers could be weeks or months.")
    remedies = [Remedy(("--set", "period=week")), Remedy(("--set", "period=month"))]
    raise explained(context.source, summary, None, remedies)

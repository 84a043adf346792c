"""The period of a table of counts that names it only in its title."""

import re

from surveillance.core.messages import Message
from surveillance.intake.columns.columns import Columns
from surveillance.intake.convert.dates import day_of, names_a_period, plain
from surveillance.intake.kinds import Kind
from surveillance.intake.refusal import quoted

_YEAR = r"(?:19|20)\d\d"
_WEEK = r"(?:week|semana(?: epidemiol[oó]gica)?|semaine|(?:kalender|melde)?woche|kw|ew|se|wk|w)(?: n[o°º]\.?)?"
_WEEKS = (
    rf"(?P<year>{_YEAR})[-/,: ]*{_WEEK}[-.: ]*(?P<number>\d\d?)\b(?! ?([-–/.&]|and|y) ?\d\d?\b)",
    rf"\b{_WEEK}[-.: ]*(?P<number>\d\d?)(?:[-/,: ]|\b(?:of|del?|year|año)\b)+(?P<year>{_YEAR})",
    rf"(?<![-–/\d])(?<![-–/] )(?<!und )(?P<number>\d\d?)\. ?{_WEEK} (?P<year>{_YEAR})",
)
# "Data set 2024" is not September.
_MONTH = rf"\b(?!set\b|out\b)[^\W\d_]+(?:,? | del? ){_YEAR}\b|\b{_YEAR}-\d\d\b(?!-)"
_DAY = rf"{_YEAR}-\d\d-\d\d|\d\d?[./]\d\d?[./]{_YEAR}|\d\d? (?:de )?[^\W\d_]+ (?:de )?{_YEAR}|[^\W\d_]+ \d\d?, {_YEAR}"
# With one of these, the title's period is the end of a longer one, or the time of printing.
_NOT_ITS_OWN = re.compile(
    r"\b(to|through|until|since|as (of|at)|print\w+|publi\w+|updated|extract\w+|generated|issued|last|previous"
    r"|hasta|desde|al|a|actualiza\w+|bis|stand)\b"
)
_RUNNING = re.compile(r"\b(cumul\w*|ytd|to date|acumul\w+|kumul\w+)\b")


def date_by_title(titles: list[str], columns: Columns, kind: Kind) -> None:
    """Where the columns give no period, or no year, and the titles name just one."""
    if kind.name != "counts" or not titles:
        return
    if columns.dating in (("week",), ("month",)):
        _take_year(titles, columns)
    elif not columns.dating and not any(day_of(each) or names_a_period(each) for each in columns.own_headers):
        periods = {period: title for title in titles for period in _periods_in(title)}
        if len(periods) == 1 and _is_its_own(next(iter(periods.values())), titles):
            _take(columns, "period_start", *periods.popitem())


def periods_offered(titles: list[str]) -> list[str]:
    """Each period or day that the titles name, as `--set period_start=` would take it."""
    found: list[str] = []
    for title in titles:
        days = [day for day in re.findall(_DAY, plain(title)) if day_of(day)]
        found += _periods_in(title) or days or re.findall(rf"\b{_YEAR}\b", title)
    return list(dict.fromkeys(found))


def _periods_in(title: str) -> list[str]:
    text = plain(title)
    weeks = [found for pattern in _WEEKS for found in re.finditer(pattern, text)]
    if weeks:
        return [f"{found['year']}-W{int(found['number']):02}" for found in weeks]
    if re.search(rf"\b({_WEEK}|weeks|weekly|semanas|semanal)\b", text):
        return []
    months = re.findall(_MONTH, re.sub(_DAY, " ", text))
    return [month for month in months if names_a_period(month)]


def _is_its_own(title: str, titles: list[str]) -> bool:
    """Not in "W1-W10 2025", nor in "January-March 2025"."""
    text = plain(title)
    weeks = re.findall(rf"(?<![^\W\d]){_WEEK}[-.: ]*\d\d?\b", text)
    months = [word for word in re.findall(r"[^\W\d_]+", text) if names_a_period(f"{word} 2000")]
    return len(weeks or months) <= 1 and not _NOT_ITS_OWN.search(text) and not _RUNNING.search(plain(" ".join(titles)))


def _take_year(titles: list[str], columns: Columns) -> None:
    (part,) = columns.dating
    values = columns.sample.values(columns.fields[part]) if part in columns.fields else []
    years = {year: title for title in titles for year in re.findall(rf"\b{_YEAR}\b", title)}
    is_season = any(re.search(rf"{_YEAR} ?[-/–] ?\d", title) for title in titles)
    has_own_years = any(re.search(r"\d{4}", value) or day_of(value) for value in values)
    if len(years) != 1 or is_season or has_own_years or not values:
        return
    if not _NOT_ITS_OWN.search(plain(next(iter(years.values())))) and not _turns_the_year(values):
        _take(columns, "year", *years.popitem())


def _turns_the_year(values: list[str]) -> bool:
    """As weeks 51, 52, 1, 2 do. So may a list that starts in October."""
    numbers = [int(digits) for value in values for digits in re.findall(r"\d+", value)[:1]]
    return numbers not in (sorted(numbers), sorted(numbers, reverse=True))


def _take(columns: Columns, field: str, value: str, title: str) -> None:
    columns.constants[field] = value
    columns.dating = (field, *columns.dating)
    columns.origins[field] = Message("origin_title", "the title {title}", title=quoted(title))

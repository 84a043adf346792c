"""What one spelling of a date means. A column has few distinct spellings, so each is read once, here."""

import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product

from surveillance.core.messages import Message
from surveillance.methods.periods import Period, Week
from surveillance.settings.names import column_name

# In English, Spanish, Portuguese, French and German.
_MONTHS = (
    "january jan enero ene janeiro janvier janv januar jänner jän",
    "february feb febrero fevereiro fev février févr fév februar",
    "march mar marzo março mars märz maerz mär mrz",
    "april apr abril abr avril avr",
    "may mayo maio mai",
    "june jun junio junho juin juni",
    "july jul julio julho juillet juil juli",
    "august aug agosto ago août",
    "september sep sept septiembre setiembre set setembro septembre",
    "october oct octubre outubro out octobre oktober okt",
    "november nov noviembre novembro novembre",
    "december dec diciembre dic dezembro dez décembre déc dezember",
)
_MONTH_NUMBERS = {
    spelling: number
    for number, names in enumerate(_MONTHS, start=1)
    for name in names.split()
    for spelling in (name, column_name(name))
}
_WEEKDAY = re.compile(
    r"^((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|lunes|martes|mi[eé]rcoles|jueves|viernes|s[aá]bado|domingo)"
    r"\b[.,]? *"
)
_WEEK = "w|wk|week|ew|epi ?week|se?|sem|semana|semaine|kw|cw|woche"
_WEEK_LABELS = [
    rf"(?P<year>\d{{4}})[-/_., ]*({_WEEK})[-_. ]*(?P<number>\d\d?)",
    rf"({_WEEK})[-_. ]*(?P<number>\d\d?)([-/_., ]| del? | of )+(?P<year>\d{{4}})",
]
_NUMBERED_LABELS = [r"(?P<year>\d{4})([-/m]|-m)(?P<number>\d\d?)", r"(?P<number>\d\d?)[-/](?P<year>\d{4})"]
_RUN_TOGETHER = r"(?P<year>\d{4})(?P<number>\d\d)"
_TIME = re.compile(r"[T ,:]+([01]?\d|2[0-3]):[0-5]\d.*$")  # as in expressions.sql
_ANY_YEARS = range(1880, 2100)
_EXCEL_DAY_0 = date(1899, 12, 30)
_PLACEHOLDERS = {date(1899, 12, 30), date(1899, 12, 31), date(1900, 1, 1)}
_MILLISECONDS_A_DAY = 86_400_000

_NOT_A_DATE = Message("not_a_date_cell", "is not a date")
_PART_NAMES = {
    "year": Message("date_part_year", "year"),
    "month": Message("date_part_month", "month"),
    "day": Message("date_part_day", "day"),
    "week": Message("date_part_week", "week"),
    "four_week": Message("date_part_four_week", "four-week period"),
}


class BadDateError(ValueError):
    """Its cause follows the quoted value in a message: "2024-02-30" is not a date."""

    def __init__(self, cause: Message = _NOT_A_DATE) -> None:
        super().__init__(cause)
        self.cause = cause


def outside_years(years: range) -> Message:
    return Message("date_outside_years", "is outside the years {first} to {last}", first=years[0], last=years[-1])


@dataclass(frozen=True)
class Dated:
    day: date
    period: Period | None = None  # where the spelling names a whole period, which then starts on `day`


@dataclass(frozen=True)
class DateReader:
    """Reads dates by one convention for weeks, within a span of years."""

    week: Week
    years: range
    day_first: bool | None = None

    def read(self, text: str, unit: str = "") -> Dated:
        """`unit` is "week" or "month" where the header says so, which settles 2024-05 and 202405."""
        text = plain(text)
        return self._numeric_day(text) or self._labelled_period(text, unit) or self._number_or_words(text, unit)

    def _numeric_day(self, text: str) -> Dated | None:
        """2024-03-14, 14/03/2024 or 2024-W11-4."""
        year_first = re.fullmatch(r"(\d{4})([-/. ])(\d\d?)\2(\d\d?)\.?", text)
        if year_first:
            year, _, month, day = year_first.groups()
            if len(month) > len(day) and month < "10":  # 2024-03-1
                raise BadDateError(Message("date_cut_short", "is not a date; it looks cut short"))
            return self._day(int(year), int(month), int(day))

        year_last = numeric_parts(text)
        if year_last:
            first, second, year = year_last
            if self.day_first is False:
                return self._day(self._year(year), month=first, day=second)
            # Both orders give the same day wherever the file leaves the order open.
            return self._day(self._year(year), month=second, day=first)

        day_of_week = re.fullmatch(r"(\d{4})-?w(\d\d)-?([1-7])", text)
        if day_of_week:
            year, week, weekday = day_of_week.groups()
            monday = DateReader("iso", self.years).numbered("week", int(year), int(week)).day
            return Dated(monday + timedelta(int(weekday) - 1))
        return None

    def _labelled_period(self, text: str, unit: str) -> Dated | None:
        """2024-W11, 2024-03 or 202403."""
        numbered: Period = "week" if unit == "week" else "month"
        labels: dict[str, Period] = dict.fromkeys(_WEEK_LABELS, "week")
        labels |= dict.fromkeys(_NUMBERED_LABELS, numbered)
        if unit in ("week", "month"):
            labels[_RUN_TOGETHER] = numbered
        for pattern, period in labels.items():
            match = re.fullmatch(pattern, text)
            if match:
                return self.numbered(period, int(match["year"]), int(match["number"]))
        return None

    def _number_or_words(self, text: str, unit: str) -> Dated:
        """45365, 20240314 or 14 March 2024."""
        if unit in ("week", "month") and (re.fullmatch(r"\d\d?", text) or text in _MONTH_NUMBERS):
            raise BadDateError(
                Message(
                    "date_has_no_year",
                    "is a {unit} with no year; pass --map year=COLUMN or --set year=YEAR",
                    unit=_PART_NAMES[unit],
                )
            )
        number = re.fullmatch(r"(\d+)([.,]\d+)?", text)
        if number:
            digits, fraction = number.groups(default="")
            return self._from_number(digits, whole=not fraction.strip(".,0"))
        return self._from_words(text)

    def from_parts(self, parts: dict[str, str]) -> Dated:
        """A year, with a week, a four-week period, a month, or a month and a day."""
        ungrouped = re.sub(r"^([12])[., ](\d{3})$", r"\1\2", plain(parts["year"]))  # a spreadsheet's 2.024
        year = _whole(ungrouped, "year")
        if "week" in parts and not re.search(r"\d{4}", parts["week"]):
            return self.numbered("week", year, _whole(parts["week"], "week", _WEEK))
        if "four_week" in parts:
            return self.numbered("4-weeks", year, _whole(parts["four_week"], "four_week"))
        for unit in ("week", "month"):
            if re.search(r"\d{4}", parts.get(unit, "")):
                return self.read(parts[unit], unit)  # it has its own year
        if "month" not in parts:
            return self.numbered("year", year, 1)
        month = _MONTH_NUMBERS.get(column_name(parts["month"])) or _whole(parts["month"], "month")
        if "day" in parts:
            return self._day(year, month, _whole(parts["day"], "day"))
        return self.numbered("month", year, month)

    def numbered(self, period: Period, year: int, number: int) -> Dated:
        self._check_year(year)
        if period in ("month", "year"):
            if not 1 <= number <= 12:
                raise BadDateError(Message("date_no_such_month", "is not a month: a year has 12"))
            return Dated(date(year, number, 1), period)
        first = self._first_week(year)
        weeks = (self._first_week(year + 1) - first).days // 7
        if period == "week" and not 1 <= number <= weeks:
            raise BadDateError(
                Message(
                    "date_no_such_week",
                    "is not a week: {year} has {weeks} weeks by the {calendar} calendar",
                    year=year,
                    weeks=weeks,
                    calendar=self.week.upper(),
                )
            )
        if period == "4-weeks" and not 1 <= number <= 13:
            raise BadDateError(Message("date_no_such_four_weeks", "is not a four-week period: a year has 13"))
        weeks_long = 1 if period == "week" else 4
        return Dated(first + timedelta(weeks=(number - 1) * weeks_long), period)

    def _first_week(self, year: int) -> date:
        fourth = date(year, 1, 4)  # week 1 holds it under both conventions
        days_into_week = fourth.isoweekday() % 7 if self.week == "mmwr" else fourth.weekday()
        return fourth - timedelta(days_into_week)

    def _from_number(self, digits: str, *, whole: bool) -> Dated:
        if len(digits) == 5:
            day = _EXCEL_DAY_0 + timedelta(int(digits))
            return self._day(day.year, day.month, day.day)
        if whole and len(digits) == 8:
            return self._day(int(digits[:4]), int(digits[4:6]), int(digits[6:]))
        if whole and len(digits) == 4:
            return self.numbered("year", int(digits), 1)
        if whole and 11 <= len(digits) <= 13 and int(digits) % _MILLISECONDS_A_DAY == 0:  # as pandas writes JSON
            day = date(1970, 1, 1) + timedelta(milliseconds=int(digits))
            return self._day(day.year, day.month, day.day)
        raise BadDateError

    def _from_words(self, text: str) -> Dated:
        without_small_words = re.sub(r"(?<=\d)(st|nd|rd|th|o|er)\b|\b(of|del?)\b", " ", text)
        tokens = re.findall(r"\d+|[^\W\d_]+|[^-/., ]", without_small_words)
        months = [_MONTH_NUMBERS[token] for token in tokens if token in _MONTH_NUMBERS]
        numbers = [token for token in tokens if token.isascii() and token.isdigit() and len(token) <= 4]
        if len(months) != 1 or len(numbers) != len(tokens) - 1:
            raise BadDateError
        if len(numbers) == 1 and len(numbers[0]) == 4:
            return self.numbered("month", int(numbers[0]), months[0])
        if len(numbers) != 2:
            raise BadDateError(
                Message("date_incomplete", "is not a date: it needs a year in four digits, or a day and a year")
            )
        year, day = numbers if len(numbers[0]) == 4 else reversed(numbers)
        return self._day(self._year(year), months[0], int(day))

    def _year(self, digits: str) -> int:
        """Two digits are the latest such year that the field allows."""
        latest = min(self.years[-1], date.today().year + 10)  # noqa: DTZ011 - the zone cannot matter
        return latest - (latest - int(digits)) % 100 if len(digits) == 2 else int(digits)

    def _check_year(self, year: int) -> None:
        if year not in self.years:
            raise BadDateError(outside_years(self.years))

    def _day(self, year: int, month: int, day: int) -> Dated:
        self._check_year(year)
        try:
            found = date(year, month, day)
        except ValueError:
            raise BadDateError from None
        if found in _PLACEHOLDERS:
            raise BadDateError(Message("date_placeholder", "is how spreadsheets and databases write an empty date"))
        return Dated(found)


def day_of(text: str) -> date | None:
    """The day that a cell of an unknown column spells, in either order. A bare number must be like 20240314."""
    if len(text) < len("1/1/24") or (text.replace(".", "", 1).isdigit() and len(text) != len("20240314")):
        return None
    for day_first in (True, False):
        with suppress(BadDateError):
            dated = DateReader("iso", _ANY_YEARS, day_first).read(_TIME.sub("", text))
            return None if dated.period else dated.day
    return None


def names_a_period(text: str) -> bool:
    """Whether a cell of an unknown column could be a week, a month or a year."""
    for reader, unit in product((DateReader("iso", _ANY_YEARS), DateReader("mmwr", _ANY_YEARS)), ("", "week")):
        with suppress(BadDateError):
            return reader.read(text, unit).period is not None
    return False


def plain(text: str) -> str:
    """In lower case, with ordinary digits and spaces, and without the day of the week."""
    if text.isascii() and text.replace("-", "").isdigit():
        return text
    return _WEEKDAY.sub("", " ".join(unicodedata.normalize("NFKC", text).replace("\u200b", "").lower().split()))


def numeric_parts(text: str) -> tuple[int, int, str] | None:
    """The three parts of 03/04/2024, whose first two could be in either order."""
    match = re.fullmatch(r"(\d\d?) ?([-/. ]) ?(\d\d?) ?\2 ?(\d{2,4})\.?", text)
    return (int(match[1]), int(match[3]), match[4]) if match else None


def _whole(text: str, part: str, prefix: str = "") -> int:
    if not plain(text):
        raise BadDateError(Message("date_part_missing", "has no {part}", part=_PART_NAMES[part]))
    if match := re.fullmatch(rf"(?:(?:{prefix})[-. ]*)?(\d{{1,4}}(?:[.,]0+)?|\d(?:\.\d+)?e\+?0*\d)", plain(text)):
        number = float(match[1].replace(",", "."))
        if number.is_integer():
            return int(number)
    raise BadDateError(Message("date_part_invalid", "has no valid {part}", part=_PART_NAMES[part]))

"""Numbers, dates and lists in the reader's language: few digits, and never a false zero."""

import math
from collections.abc import Iterable
from datetime import date
from decimal import Decimal

from babel.dates import format_date
from babel.lists import format_list
from babel.numbers import format_decimal

from surveillance.core.language import ENGLISH, catalogue, current_language

BLANK = "–"


def _is_blank(value: object) -> bool:
    return value is None or str(value) in ("nan", "<NA>", "NaT")


def number(value: float | None, digits: int = 3) -> str:
    """So many significant digits, but every digit before the point: 0.0123, 4.5, 1,234."""
    if value is None or _is_blank(value) or math.isinf(value):
        return BLANK
    magnitude = math.floor(math.log10(abs(value))) if value else 0
    places = max(0, digits - 1 - magnitude)
    return _decimal(value, places, "#")


def fixed(value: float, places: int = 0) -> str:
    """So many digits after the point, zeros included: 0.050."""
    return _decimal(value, places, "0")


def _decimal(value: float, places: int, digit: str) -> str:
    pattern = f"#,##0.{digit * places}".rstrip(".")
    rounded = Decimal(f"{value:.{places}f}")
    if rounded.adjusted() + places >= 28:  # more digits than a Decimal rounds
        return f"{value:.2e}".replace("-", "−")
    return format_decimal(rounded, pattern, locale=current_language()).replace("-", "−")


def percent(share: float | None, digits: int = 2) -> str:
    if share is None or _is_blank(share):
        return BLANK
    return f"{number(100 * share, digits)}%"


def p_value(p: float | None) -> str:
    """As in "p = 0.034" or "p < 0.001"."""
    if p is None or _is_blank(p):
        return BLANK
    if p < 0.001:
        return f"p < {fixed(0.001, 3)}"
    places = 3 if p < 0.1 else 2
    return f"p = {fixed(p, places)}"


def day(when: date | None, year: bool = True) -> str:
    """As in "7 November 2011"."""
    if year:
        return _date(when, catalogue().pgettext("date_with_year", "d MMMM y"))
    return _date(when, catalogue().pgettext("date_without_year", "d MMMM"))


def short_day(when: date | None) -> str:
    """As in "7 Nov"."""
    return _date(when, catalogue().pgettext("short_date", "d MMM"))


def month(when: date | None) -> str:
    """As in "November 2011"."""
    return _date(when, catalogue().pgettext("month_with_year", "MMMM y"))


def short_month(when: date | None) -> str:
    """As in "Nov 11"."""
    return _date(when, catalogue().pgettext("short_month", "MMM yy"))


def weekday(when: date | None) -> str:
    return _date(when, "EEEE")


def _date(when: date | None, pattern: str) -> str:
    if when is None or _is_blank(when):
        return BLANK
    return format_date(when, pattern, locale=current_language())


def listed(items: Iterable[object]) -> str:
    """As in "Texas, Cusum and Scan"."""
    return format_list([str(item) for item in items], locale=_list_locale())


def either(items: Iterable[object]) -> str:
    """As in "day, week or month"."""
    return format_list([str(item) for item in items], style="or", locale=_list_locale())


def _list_locale() -> str:
    # Our English is British, which puts no comma before the "and".
    language = current_language()
    return "en_GB" if language == ENGLISH else language


def one_line(text: object) -> str:
    return " ".join(str(text).split())


def capitalised(text: object) -> str:
    """With a capital first letter, and the rest as it is."""
    words = str(text)
    return words[:1].upper() + words[1:]

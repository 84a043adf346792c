"""TRANSITIONAL: goes once clusters and backtest stop importing it."""

from dataclasses import dataclass
from datetime import date

from surveillance.core.formats import day, listed, number, one_line, plural
from surveillance.methods.periods import Period

_METHOD_NAMES = {"ears": "EARS", "kulldorff": "Kulldorff’s scan"}


@dataclass(frozen=True)
class Mask:
    """Tells counts in bands of `width`, if that is 2 or more.

    Large counts are banded too: else a total less an area, or tonight less last night, would give a small one away.
    """

    width: int = 0

    @property
    def is_on(self) -> bool:
        return self.width > 1

    def count(self, count: float) -> str:
        if not self.is_on or count == 0:
            return f"{count:,.0f}"
        floor = int(count) // self.width * self.width
        return f"{floor:,} to {floor + self.width - 1:,}" if floor else f"fewer than {self.width}"

    def counted(self, count: float | None, noun: str) -> str:
        if count is None:
            return f"an unknown number of {noun}s"
        return f"{self.count(count)} {noun}s" if self.is_on else plural(count, noun)

    def hides(self, count: int | None) -> bool:
        return count is not None and 0 < count < self.width


def series_title(condition: str, area: str, area_name: str | None, by: list[str]) -> str:
    """As in "measles, all areas", "measles, Northfield" or "measles, sex female"."""
    if area == "all":
        place = "all areas" if by == ["area"] else "total"
    elif area == "unknown":
        place = f"{listed(by)} unknown"
    elif by == ["area"] or area.startswith("around "):
        place = area_name or area
    else:
        place = f"{' / '.join(by)} {area}"
    return one_line(f"{condition}, {place}")


def period_name(start: date, period: Period, as_of: date) -> str:
    """As in "the week of 7 November". The year is given only when it is not this one."""
    first_day = day(start, year=start.year != as_of.year)
    return {
        "day": f"{start:%A} {first_day}",
        "week": f"the week of {first_day}",
        "4-weeks": f"the four weeks from {first_day}",
        "month": f"{start:%B %Y}",
        "year": f"{start.year}",
    }[period]


def during(start: date, period: Period, as_of: date) -> str:
    return f"{'on' if period == 'day' else 'in'} {period_name(start, period, as_of)}"


def unit(period: Period) -> str:
    return "four-week period" if period == "4-weeks" else period


def roughly(expected: float) -> str:
    if expected < 0.05:
        return "almost none"
    return f"about {number(expected, 1 if expected < 1 else 2)}"


def recurrence(days: float) -> str:
    """As in "about once in 3 years". Nobody's baseline can vouch for more than a century."""
    if days > 36525:
        return "less than once in 100 years"
    name, length = next(
        (n, d) for n, d in [("year", 365.25), ("month", 30.44), ("week", 7), ("day", 0)] if days >= 2 * d
    )
    return f"about once in {plural(max(1, round(days / (length or 1))), name)}"


def method_names(methods: list[str]) -> str:
    return listed([_METHOD_NAMES.get(method, method.capitalize()) for method in methods])


def sentence(text: str) -> str:
    """With a capital and a full stop."""
    return opening(text) + ("" if text.endswith((".", "?", "!")) else ".")


def opening(text: str) -> str:
    return text[:1].upper() + text[1:]

"""The numbers, limits and units that a study's sentences and its report share."""

from collections.abc import Callable
from functools import partial

from surveillance.core.formats import BLANK, fixed, number, percent
from surveillance.core.language import ENGLISH, speaking
from surveillance.core.messages import Counted, Message, verbatim
from surveillance.relapse.lookup import Indicator, Lookup
from surveillance.settings.study import Study

NumberFormat = Callable[[float], str]


class Rounded(Message):
    """A number of which only the digits shown count.

    Rates move a little with each day of follow-up. Two headlines that read alike must be equal all the same,
    or an unchanged bulletin would be mailed again.
    """

    def __init__(self, value: float, show: NumberFormat = number) -> None:
        self._words = partial(show, value)
        with speaking(ENGLISH):
            super().__init__("rounded", "{digits}", digits=self._words())

    def __str__(self) -> str:
        return self._words()


def ratio_number(value: float) -> str:
    """Two decimals near 1, where the second decides which side of 1 a limit is on. Three where it does not."""
    if round(value, 2) == 1 != round(value, 3):
        return fixed(value, 3)
    if 0.1 <= value < 10:
        return fixed(value, 2)
    return number(value, 2 if value < 1 else 3)


def limits(indicator: Indicator, show: NumberFormat = number) -> Message:
    if not indicator.has_lower_limit:
        return verbatim(BLANK)
    lower = Rounded(indicator.lower, show)
    if not indicator.has_limits:
        return Message("relapse_lower_limit", "{lower} or more", lower=lower)
    return Message("relapse_limits", "{lower} to {upper}", lower=lower, upper=Rounded(indicator.upper, show))


def interval_name(study: Study) -> Message:
    """As in "95% CI"."""
    level = Rounded(study.confidence, partial(percent, digits=3))
    return Message("relapse_interval_name", "{level} CI", level=level)


def time_units(study: Study) -> Message:
    return {
        "day": Message("relapse_days", "days"),
        "week": Message("relapse_weeks", "weeks"),
        "month": Message("relapse_months", "months"),
        "year": Message("relapse_years", "years"),
    }[study.time_unit]


def rate_unit(lookup: Lookup) -> Message:
    """As in "per 1,000 person-days"."""
    per = lookup.rates_per
    return {
        "day": Counted("relapse_per_day", "per person-day", "per {count:whole} person-days", count=per),
        "week": Counted("relapse_per_week", "per person-week", "per {count:whole} person-weeks", count=per),
        "month": Counted("relapse_per_month", "per person-month", "per {count:whole} person-months", count=per),
        "year": Counted("relapse_per_year", "per person-year", "per {count:whole} person-years", count=per),
    }[lookup.study.time_unit]

"""The period that each count covers: as the file says, or as its dates are spaced."""

from collections import Counter
from collections.abc import Callable, Iterable
from datetime import date, timedelta

import numpy as np

from surveillance.core.messages import NOTHING, Message, sentences
from surveillance.core.remedies import Remedy
from surveillance.intake.convert.date_columns import DateColumn, Spelling
from surveillance.intake.formats import ReadContext
from surveillance.intake.refusal import RefusedError
from surveillance.methods.periods import PERIODS, Period, Week, period_end, period_start
from surveillance.settings.names import column_name
from surveillance.store import Relation

Starts = dict[str, date]  # the first day of a period, by the spelling of its date

_NAMES: dict[Period, str] = {
    "day": "day days daily d dia dias diario diaria",
    "week": "week weeks weekly w semana semanas semanal",
    "4-weeks": "4_weeks 4_week 4weeks four_weeks four_week four_weekly cuatrisemana cuatrisemanas cuatrisemanal",
    "month": "month months monthly m mes meses mensual",
    "year": "year years yearly annual y ano anos anual",
}
_PERIOD_NAMED = {name: period for period, names in _NAMES.items() for name in names.split()}
_MONDAY, _SUNDAY = 0, 6
_A_WEEKS_FIRST_DAY = {"iso": date(2024, 1, 1), "mmwr": date(2023, 12, 31)}  # only its weekday is shown
_DATES_THAT_SHOW_A_HABIT = 8
_ADVICE = Message(
    "period_advice", "Pass --set period=UNIT ({periods:commas}), or add a column named period.", periods=PERIODS
)


def assign_periods(column: DateColumn, week: Week | None, infer: Callable[[DateColumn, Starts, Week], Period]) -> None:
    """Give each spelling its period, start and end, or the cause why it has none. No week allows both conventions.

    `infer` is asked only if the file does not say what the period is.
    """
    dated = [spelling for spelling in column.spellings if spelling.day]
    are_ends = _are_last_days(column, dated)
    for spelling in dated:
        _take_named_period(spelling)
    dated = [spelling for spelling in dated if not spelling.cause]

    # The day after an end is a start, and shows the same spacing.
    shift = timedelta(days=1 if are_ends else 0)
    starts = {spelling.spelt: spelling.day + shift for spelling in dated if spelling.day}
    week = week or _usual_week(starts)
    unsaid = [spelling for spelling in dated if not spelling.period]
    if unsaid:
        period = _period_of_header(column) or infer(column, starts, week)
        for spelling in unsaid:
            spelling.period = period

    for period in {spelling.period for spelling in dated if spelling.period}:
        chosen = [spelling for spelling in dated if spelling.period == period]
        edges = np.array([starts[spelling.spelt] for spelling in chosen], dtype="datetime64[D]")
        first_days = period_start(edges - shift.days, period, week)
        last_days = period_end(first_days, period, week)
        fits = period_start(edges, period, week) == edges
        for spelling, first, last, fit in zip(chosen, first_days.tolist(), last_days.tolist(), fits, strict=True):
            spelling.day, spelling.period_end = first, last
            if not fit:
                spelling.cause = _misfit(starts[spelling.spelt], period, week, are_ends)


def _are_last_days(column: DateColumn, dated: list[Spelling]) -> bool:
    if any(spelling.period for spelling in dated):
        return False
    if column.parts[0] == "period_end":
        return True
    # pandas and many spreadsheets date a month by its end. Weeks cannot be told so: a Sunday could start or end one.
    days = {spelling.day for spelling in dated if spelling.day}
    return len(days) > 1 and all((day + timedelta(1)).day == 1 for day in days)


def _take_named_period(spelling: Spelling) -> None:
    """From the column `period`."""
    if "period" not in spelling.parts:
        return
    named = _PERIOD_NAMED.get(column_name(spelling.parts["period"]))
    if named is None:
        spelling.cause = Message("period_unknown", "has a period that is none of {periods:commas}", periods=PERIODS)
    elif spelling.period in (None, named) or (spelling.period, named) == ("week", "4-weeks"):
        spelling.period = named
    else:
        spelling.cause = Message(
            "period_disagrees", "is a {period}, but its period is {named}", period=spelling.period, named=named
        )


def _usual_week(starts: Starts) -> Week:
    sundays = sum(start.weekday() == _SUNDAY for start in starts.values())
    return "mmwr" if sundays > len(starts) / 2 else "iso"


def _period_of_header(column: DateColumn) -> Period | None:
    if "day" in column.parts:
        return "day"
    periods: dict[str, Period] = {"week": "week", "month": "month"}
    return periods.get(column.parts[0])


def infer_period(
    context: ReadContext,
    cells: Relation,
    conditions: Relation | None,
    feed: str | None,
    column: DateColumn,
    starts: Starts,
    week: Week,
) -> Period:
    """From the spacing of the dates, and where they are few from the feed's earlier files."""
    store, period = context.store, spacing(starts.values(), week)
    if len(set(starts.values())) < _DATES_THAT_SHOW_A_HABIT and feed is not None:
        counts = store.table("counts")
        stored = store.select("intake/convert/stored_periods", counts=counts, feed=feed, conditions=conditions)
        period = _by_habit(period, stored.values())
    if period is None:
        cause = Message("period_not_shown", "the dates do not show how long a period is.")
        remedies = [Remedy(("--set", f"period={each}")) for each in _periods_that_fit(starts, week)]
        raise RefusedError(context.source, sentences(cause, _ADVICE), remedies=remedies)

    if conditions:
        dates = store.select(
            "intake/convert/dates_by_condition", cells=cells, parts=column.parts, conditions=conditions
        )
        for spellings in dates.values():
            own = {starts[spelt] for spelt in spellings if spelt in starts}
            if len(own) >= _DATES_THAT_SHOW_A_HABIT and spacing(own, week) not in (None, period):
                cause = Message("periods_are_mixed", "its conditions seem to be counted by different periods.")
                raise RefusedError(context.source, sentences(cause, _ADVICE))
    return period


def _periods_that_fit(starts: Starts, week: Week) -> list[Period]:
    days = np.array(list(starts.values()), dtype="datetime64[D]")
    return [period for period in PERIODS if (period_start(days, period, week) == days).all()]


def _by_habit(shown: Period | None, stored: list[Period]) -> Period | None:
    if len(stored) != 1:
        return shown
    (usual,) = stored
    if shown is None:
        return usual
    if PERIODS.index(shown) > PERIODS.index(usual):  # a few dates may fit a longer period by chance
        return None
    return shown


def spacing(starts: Iterable[date], week: Week) -> Period | None:
    """The period that most dates fit, with two of them in a row. One slip must not turn weeks into days."""
    days = np.array(sorted(set(starts)), dtype="datetime64[D]")
    if len(days) < 2:
        return None
    most = len(days) * 2 / 3

    for period in ("year", "month", "4-weeks"):
        fitting = days[period_start(days, period, week) == days]
        if len(fitting) > most:
            two_in_a_row = np.isin(period_end(fitting, period, week) + 1, fitting).any()
            return period if two_in_a_row or period == "year" else None

    weekdays = days.astype(np.int64) % 7
    ((usual, on_usual),) = Counter(weekdays.tolist()).most_common(1)
    if on_usual > most:
        gaps = np.diff(days[weekdays == usual]).astype(np.int64)
        return "week" if 7 in gaps else None
    gaps = np.diff(days).astype(np.int64)
    return "day" if 1 in gaps else None


def _misfit(start: date, period: Period, week: Week, are_ends: bool) -> Message:
    """Why a date is not on the edge of its period."""
    what: Message | str = period
    if period == "4-weeks":
        what = Message("misfit_four_weeks", 'four-week period (week = "{week}")', week=week)
    elif period == "week":
        hint = NOTHING
        if start.weekday() in (_MONDAY, _SUNDAY):
            other = "iso" if week == "mmwr" else "mmwr"
            hint = Message("misfit_other_week", ' (these fit week = "{other}")', other=other)
        what = Message(
            "misfit_week",
            'week: weeks start on {first:weekday} by the setting week = "{week}"{hint}',
            first=_A_WEEKS_FIRST_DAY[week],
            week=week,
            hint=hint,
        )
    if are_ends:
        return Message("not_a_last_day", "is not the last day of a {period}", period=what)
    return Message(
        "not_a_first_day",
        "is not the first day of a {period}; if these are last days, pass --map period_end=COLUMN",
        period=what,
    )

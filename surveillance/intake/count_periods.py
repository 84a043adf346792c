"""The period that each count covers: as the file says, or as its dates are spaced."""

from collections import Counter
from collections.abc import Iterable
from datetime import date, timedelta

import numpy as np

from surveillance.intake.date_columns import DateColumn, Spelling
from surveillance.intake.refusal import RefusedError
from surveillance.methods.periods import PERIODS, Period, Week, period_end, period_start
from surveillance.settings.feed import column_name
from surveillance.store import Store

_NAMES: dict[Period, str] = {
    "day": "day days daily d dia dias diario diaria",
    "week": "week weeks weekly w semana semanas semanal",
    "4-weeks": "4_weeks 4_week 4weeks four_weeks four_week four_weekly cuatrisemana cuatrisemanas cuatrisemanal",
    "month": "month months monthly m mes meses mensual",
    "year": "year years yearly annual y ano anos anual",
}
_PERIOD_NAMED = {name: period for period, names in _NAMES.items() for name in names.split()}
_SUNDAY = 6
_DATES_THAT_SHOW_A_HABIT = 8
_ADVICE = f"Pass --set period=UNIT ({', '.join(PERIODS)}), or add a column named period."


def assign_periods(
    store: Store, source: str, column: DateColumn, week: Week | None, *, feed: str | None, has_condition: bool
) -> None:
    """Give each spelling its period, start and end, or the cause why it has none. No week allows both conventions."""
    dated = [spelling for spelling in column.spellings if spelling.day]
    ends = (column.parts[0] == "period_end" or _are_ends_of_months(dated)) and not any(each.period for each in dated)
    for spelling in dated:
        _take_named_period(spelling)
    dated = [spelling for spelling in dated if not spelling.cause]

    # The day after an end is a start, and shows the same spacing.
    starts = {each.spelt: each.day + timedelta(ends) for each in dated if each.day}
    if week is None:
        sundays = sum(start.weekday() == _SUNDAY for start in starts.values())
        week = "mmwr" if sundays > len(starts) / 2 else "iso"
    if open_ones := [spelling for spelling in dated if not spelling.period]:
        period = _unit_of_header(column) or _infer(store, source, column, starts, week, feed, has_condition)
        for spelling in open_ones:
            spelling.period = period

    for period in {spelling.period for spelling in dated if spelling.period}:
        chosen = [spelling for spelling in dated if spelling.period == period]
        edges = np.array([starts[spelling.spelt] for spelling in chosen], dtype="datetime64[D]")
        first_days = period_start(edges - ends, period, week)
        last_days = period_end(first_days, period, week)
        fits = period_start(edges, period, week) == edges
        for spelling, first, last, fit in zip(chosen, first_days.tolist(), last_days.tolist(), fits, strict=True):
            if not fit:
                spelling.cause = _misfit(starts[spelling.spelt], period, week, ends)
            spelling.day, spelling.period_end = first, last


def _are_ends_of_months(dated: list[Spelling]) -> bool:
    """As pandas and many spreadsheets date a month. Weeks cannot be told so: a Sunday could start or end one."""
    days = {spelling.day for spelling in dated if spelling.day}
    return len(days) > 1 and all((day + timedelta(1)).day == 1 for day in days)


def _take_named_period(spelling: Spelling) -> None:
    if "period" not in spelling.parts:
        return
    named = _PERIOD_NAMED.get(column_name(spelling.parts["period"]))
    if named is None:
        spelling.cause = f"has a period that is none of {', '.join(PERIODS)}"
    elif spelling.period not in (None, named) and (spelling.period, named) != ("week", "4-weeks"):
        spelling.cause = f"is a {spelling.period}, but its period is {named}"
    else:
        spelling.period = named


def _unit_of_header(column: DateColumn) -> Period | None:
    units: dict[str, Period] = {"day": "day", "week": "week", "month": "month"}
    return "day" if "day" in column.parts else units.get(column.parts[0])


def _infer(
    store: Store,
    source: str,
    column: DateColumn,
    starts: dict[str, date],
    week: Week,
    feed: str | None,
    has_condition: bool,
) -> Period:
    period = spacing(starts.values(), week)
    if len(set(starts.values())) < _DATES_THAT_SHOW_A_HABIT and feed is not None:
        habit = store.rows("intake/stored_periods", feed=feed)
        if len(habit) == 1:  # a few dates may fit a longer period by chance, and then the two disagree
            usual = habit[0].period
            if period is None:
                period = usual
            elif PERIODS.index(period) > PERIODS.index(usual):
                period = None
    if period is None:
        raise RefusedError(source, f"the dates do not show how long a period is. {_ADVICE}")
    if has_condition:
        for _, spellings in store.rows("intake/dates_by_condition", spelling=column.spelling_sql):
            own = {starts[spelt] for spelt in spellings if spelt in starts}
            if len(own) >= _DATES_THAT_SHOW_A_HABIT and spacing(own, week) not in (None, period):
                raise RefusedError(source, f"its conditions seem to be counted by different periods. {_ADVICE}")
    return period


def spacing(starts: Iterable[date], week: Week) -> Period | None:
    """The period that most dates fit, with two of them in a row. One slip must not turn weeks into days."""
    days = np.array(sorted(set(starts)), dtype="datetime64[D]")
    if len(days) < 2:
        return None
    for period in ("year", "month", "4-weeks"):
        fitting = days[period_start(days, period, week) == days]
        if len(fitting) > len(days) * 2 / 3:
            in_a_row = np.isin(period_end(fitting, period, week) + 1, fitting).any()
            return period if in_a_row or period == "year" else None
    weekdays = days.astype(np.int64) % 7
    ((usual, share),) = Counter(weekdays.tolist()).most_common(1)
    if share > len(days) * 2 / 3:
        return "week" if 7 in np.diff(days[weekdays == usual]).astype(np.int64) else None
    return "day" if 1 in np.diff(days).astype(np.int64) else None


def _misfit(start: date, period: Period, week: Week, ends: bool) -> str:
    edge = "last" if ends else "first"
    other_edge = "" if ends else "; if these are last days, pass --map period_end=COLUMN"
    if period != "week":
        name = f'four-week period (week = "{week}")' if period == "4-weeks" else period
        return f"is not the {edge} day of a {name}{other_edge}"
    first_day = {"iso": "Monday", "mmwr": "Sunday"}[week]
    cause = f'is not the {edge} day of a week: weeks start on {first_day} by the setting week = "{week}"'
    if start.weekday() in (0, _SUNDAY):
        cause += f' (these fit week = "{"iso" if week == "mmwr" else "mmwr"}")'
    return cause + other_edge

from datetime import date, timedelta

import numpy as np
import pytest

from surveillance.methods.periods import PERIODS, period_end, period_start, year_and_week

DAYS = [date(1998, 1, 1) + timedelta(days) for days in range(365 * 29)]  # every kind of year, leap or not


def mmwr_week(day):
    """Week 1 is the first that has four days in the year, and so holds 4 January."""
    for year in (day.year + 1, day.year, day.year - 1):
        fourth = date(year, 1, 4)
        first_sunday = fourth - timedelta(fourth.isoweekday() % 7)
        if first_sunday <= day:
            return year, (day - first_sunday).days // 7 + 1
    raise AssertionError(day)


@pytest.mark.parametrize(("week", "reference"), [("iso", lambda day: day.isocalendar()[:2]), ("mmwr", mmwr_week)])
def test_weeks_are_numbered_by_their_convention(week, reference):
    assert list(zip(*year_and_week(np.array(DAYS), week), strict=True)) == list(map(reference, DAYS))


@pytest.mark.parametrize("week", ["iso", "mmwr"])
def test_the_calendar_table_agrees_with_the_statistics_calendar(site, week):
    site.configure(f'[site]\nweek = "{week}"')
    site.given(cases="condition onset_date\nflu 1998-01-01")
    for period in PERIODS:
        calendar = site.query(f"FROM calendar WHERE period = '{period}' ORDER BY day")
        days = calendar["day"].to_numpy("datetime64[D]")
        starts = period_start(days, period, week)
        assert np.array_equal(calendar["period_start"].to_numpy("datetime64[D]"), starts)
        assert np.array_equal(calendar["period_end"].to_numpy("datetime64[D]"), period_end(starts, period, week))
        if period == "week":
            assert np.array_equal(calendar[["year", "number"]].to_numpy().T, year_and_week(days, week))


def test_the_thirteenth_four_week_period_takes_week_53(site):
    site.given(cases="condition onset_date\nflu 2020-01-01")
    thirteenth = "period = '4-weeks' AND number = 13 AND day = period_start AND year IN (2020, 2021)"
    assert site.rows("calendar", "period_start, period_end", thirteenth) == [
        ("2020-11-30", "2021-01-03"),
        ("2021-12-06", "2022-01-02"),
    ]


@pytest.mark.parametrize(
    ("week", "expected"),
    [
        ("iso", [(2020, 53, 2), (2026, 1, 1)]),
        ("mmwr", [(2020, 53, 1), (2021, 1, 1), (2025, 53, 1)]),
    ],
)
def test_cases_around_new_year_fall_in_the_right_week(site, week, expected):
    site.configure(f'[site]\nweek = "{week}"')
    site.given(cases="condition onset_date\nflu 2020-12-28\nflu 2021-01-03\nflu 2025-12-31")
    weeks = "window_counts JOIN calendar USING (period, period_start)"
    assert (
        site.rows(weeks, "year, number, observed", "period = 'week' AND day = period_start AND observed > 0")
        == expected
    )
    assert site.rows("calendar", "max(number)", "period = 'week' AND year = 2021") == [(52,)]

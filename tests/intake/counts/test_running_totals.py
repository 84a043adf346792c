"""Running totals, and negative corrections."""

from datetime import date, timedelta

import pytest

from tests.intake.tiers import slow_but

slow = pytest.mark.slow


def daily(counts, first=date(2024, 3, 4), header="cases"):
    """A count of None leaves its day out."""
    rows = [f"{first + timedelta(day)},day,{count}" for day, count in enumerate(counts) if count is not None]
    return " | ".join([f"date,period,{header}", *rows])


DIFFERENCES = {
    "the first is unknown": ([100, 110, 125], [None, 10, 15]),
    "unless it is zero": ([0, 4], [0, 4]),
    "a fall is taken back": ([100, 110, 112, 108, 120], [None, 8, 0, 0, 12]),
    "a gap hides the day of its cases": ([100, 110, None, 130, 131], [None, 10, None, 1]),
    "a blank is a gap": ([100, "", 100, 103], [None, None, 0, 3]),
}


@pytest.mark.parametrize("rule", slow_but(DIFFERENCES, ["a fall is taken back"]))
def test_running_totals_become_counts(tables, rule):
    totals, counts = DIFFERENCES[rule]
    assert tables.load(daily(totals), cumulative=True).warnings == []
    assert tables.in_time() == counts


@slow
def test_the_first_count_stays_unknown_where_blanks_are_zero(tables):
    tables.load(daily([100, None, 130]), cumulative=True, absent_is_zero=True)
    assert tables.windows("period_start, observed", "day") == [
        ("2024-03-04", None),
        ("2024-03-05", 0),
        ("2024-03-06", 30),
    ]


@slow
@pytest.mark.parametrize(("first", "warnings"), [(date(2023, 12, 30), 0), (date(2024, 3, 4), 1)])
def test_totals_start_again_at_a_new_year_and_with_a_warning_at_other_times(tables, first, warnings):
    assert len(tables.load(daily([500, 510, 4, 9], first), cumulative=True).warnings) == warnings
    assert tables.in_time() == [None, 10, 4, 5]


@slow
def test_each_days_file_goes_on_from_the_stored_total(tables):
    for day, total in enumerate([100, 110, 108, 115]):
        report = tables.load(daily([total], date(2024, 3, 4 + day)), cumulative=True)
        assert len(report.warnings) == (day == 0)
    assert tables.in_time() == [None, 10, 0, 5]
    assert tables.load(daily([115], date(2024, 3, 7)), cumulative=True).unchanged == 1


SUSPECTS = {
    "always rising": ([3, 5, 9, 9, 12, 20, 21], "cases", True),
    "a short rise": ([3, 5, 9, 12], "cases", False),
    "an epidemic": ([1, 2, 4, 9, 15, 30, 41, 22, 9], "cases", False),
    "named so": ([3, 5], "cumulative cases", True),
}


@pytest.mark.parametrize("series", slow_but(SUSPECTS, ["always rising"]))
def test_counts_that_never_fall_are_doubted(tables, series):
    counts, header, is_doubted = SUSPECTS[series]
    table = daily(counts, header=header)
    assert ["--cumulative" in each for each in tables.load(table).warnings] == [True] * is_doubted
    assert tables.load(table, cumulative=False).warnings == []


@slow
@pytest.mark.parametrize(
    ("given", "stored"), [((5, 1, -2, 4), (4, 0, 0, 4)), ((1, -2, 4), (0, 0, 3)), ((5, "", -2), (3, None, 0))]
)
def test_a_negative_count_is_taken_from_the_periods_before(tables, given, stored):
    assert tables.load(daily(given)).warnings == []
    assert tables.in_time() == list(stored)


@slow
@pytest.mark.parametrize(("given", "words"), [([500, -99, 3], "--unless 'cases<0'"), ([1, -2], "too high")])
def test_a_negative_count_that_may_be_no_correction_is_doubted(tables, given, words):
    (warning,) = tables.load(daily(given)).warnings
    assert words in warning

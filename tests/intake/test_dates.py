from datetime import date, timedelta

import pytest

from surveillance.core.errors import InputError
from surveillance.intake.convert.dates import BadDateError, DateReader
from surveillance.methods.periods import year_and_week


def column(*cells, header="onset_date"):
    return "".join(f'"{cell}"\n' for cell in (header, *cells))


def counts(*starts, header="period_start"):
    return f"{header},observed\n" + "".join(f"{start},1\n" for start in starts)


def test_spellings_of_one_day(read):
    spellings = [
        *("2024-03-14", "2024/3/14", "2024.03.14", "20240314", "14/03/2024", "14.3.2024", "14-03-2024", "14/3/24"),
        *("14 Mar 2024", "14-MAR-24", "March 14th, 2024", "Thursday, 14 March 2024", "14MAR2024:10:00:00"),
        *("14 de marzo de 2024", "jueves, 14 de Marzo del 2024", "14-mar.-2024", "2024-Mar-14", "2024-W11-4"),
        *("2024-03-14T23:59:59-08:00", "2024-03-14 00:00:00.000", "14/03/2024 7:05 PM", " 2024-03-14 "),
        *("45365", "45365.75", "45365.999305556", "1710374400000"),
    ]
    assert read(column(*spellings), "cases", "onset_date") == ["2024-03-14"] * len(spellings)


@pytest.mark.parametrize(
    "text", ["2023-02-29", "2024-13-01", "2024-03-1", "14/03", "Mar-24", "soon", "12", "1900-01-01", "1 2 Mar 2024"]
)
def test_what_is_not_a_date(text):
    with pytest.raises(BadDateError):
        DateReader("iso", range(1900, 2100)).read(text)


def test_dates_that_could_be_either_way_ask_for_the_order(read, refusal):
    text = column("03/04/2024", "05/06/2024")
    assert refusal(text, "cases").startswith(
        'file.csv, row 2, onset_date: "03/04/2024" could be 3 April or 4 March.\nPass --day-first or --month-first.'
    )
    assert read(text, "cases", "onset_date", day_first=True) == ["2024-04-03", "2024-06-05"]
    assert read(text, "cases", "onset_date", day_first=False) == ["2024-03-04", "2024-05-06"]


@pytest.mark.parametrize(("proof", "first"), [("13/06/2024", "2024-04-03"), ("06/13/2024", "2024-03-04")])
def test_the_last_row_of_a_long_column_proves_the_order(open_site, file, proof, first):
    open_site.load("cases", file(column(*["03/04/2024"] * 30_000, proof)), set={"condition": "flu"})
    assert open_site.rows("(SELECT onset_date, count(*) FROM cases GROUP BY 1)") == [(first, 30_000), ("2024-06-13", 1)]


def test_another_column_proves_the_order(read):
    assert read("onset_date,report_date\n03/04/2024,13/04/2024\n", "cases", "onset_date") == ["2024-04-03"]


def test_a_column_that_proves_both_orders(refusal):
    text = column("13/06/2024", "06/14/2024")
    assert 'has the day first, but "06/14/2024" in row 3 has the month first' in refusal(text, "cases")
    assert 'row 3, onset_date: "06/14/2024" is not a date' in refusal(text, "cases", day_first=True)


def test_a_short_year_that_could_be_first(refusal):
    assert "could have its year first or last" in refusal(column("24-03-15"), "cases")


def test_a_month_is_not_a_day(refusal):
    assert "is a month, where a day is needed" in refusal(column("2024-03"), "cases")


@pytest.mark.parametrize("typo", ["0204-03-01", "01/03/204", "2204-03-01", "9999-12-31"])
def test_a_slip_in_the_year_is_caught_at_the_door(open_site, file, refusal, typo):
    text = column("2024-03-01", "13/03/2024", typo)
    assert "is outside the years" in refusal(text, "cases")
    with pytest.raises(InputError, match=r"row 4, onset_date.*outside the years"):
        open_site.load("cases", file(text), set={"condition": "flu"})


def test_a_site_takes_no_case_from_years_ahead(open_site, file):
    with pytest.raises(InputError, match="outside the years"):
        open_site.load("cases", file(column(f"{date.today().year + 2}-01-01")), set={"condition": "flu"})


@pytest.mark.parametrize("week", ["iso", "mmwr"])
def test_numbered_weeks_agree_with_the_calendar(week):
    calendar = DateReader(week, range(1900, 2100))
    for day in (date(1995, 1, 1) + timedelta(days) for days in range(0, 12_000, 3)):
        year, number = day.isocalendar()[:2] if week == "iso" else map(int, year_and_week(day, week))
        assert 0 <= (day - calendar.numbered("week", year, number).day).days < 7


@pytest.mark.parametrize(
    ("header", "cells", "period"),
    [
        ("period_start", "2020-W53", ("week", "2020-12-28", "2021-01-03")),
        ("week", "202053", ("week", "2020-12-28", "2021-01-03")),
        ("week", "2020-12-28", ("week", "2020-12-28", "2021-01-03")),
        ("AÑO,SEMANA", "2020,53", ("week", "2020-12-28", "2021-01-03")),
        ("Year,Month,Epi week", "2020,12,W53", ("week", "2020-12-28", "2021-01-03")),
        ("AÑO,CUATRISEMANA", "2020,13", ("4-weeks", "2020-11-30", "2021-01-03")),
        ("año,mes", "2024,Febrero", ("month", "2024-02-01", "2024-02-29")),
        ("period", "2024-02", ("month", "2024-02-01", "2024-02-29")),
        ("month", "Feb 2024", ("month", "2024-02-01", "2024-02-29")),
        ("year,month,day", "2024,2,3", ("day", "2024-02-03", "2024-02-03")),
        ("ANO", "1975", ("year", "1975-01-01", "1975-12-31")),
        ("date,period", "2024-01-01,Monthly", ("month", "2024-01-01", "2024-01-31")),
        ("week_ending,period", "2024-01-07,week", ("week", "2024-01-01", "2024-01-07")),
    ],
)
def test_ways_to_name_a_period(read, header, cells, period):
    assert read(counts(cells, header=header), "counts", "period period_start period_end") == [period]


@pytest.mark.parametrize(("header", "cells"), [("year,week", "2021,53"), ("period_start", "2021-W53")])
def test_week_53_of_a_year_with_52(refusal, header, cells):
    assert "2021 has 52 weeks" in refusal(counts(cells, header=header), "counts", week="iso")


def test_a_month_needs_its_year(read, refusal):
    text = counts("3", header="mes")
    assert "--set year=" in refusal(text, "counts")
    assert read(text, "counts", "period_start", set={"year": 2024}) == ["2024-03-01"]


def test_weeks_are_numbered_by_the_sites_convention(read, refusal):
    text = counts("2025,53", header="year,week")
    assert read(text, "counts", "period_start", week="mmwr") == ["2025-12-28"]
    assert "2025 has 52 weeks" in refusal(text, "counts", week="iso")


@pytest.mark.parametrize(
    ("starts", "period"),
    [
        ("2024-01-01 2024-01-02 2024-01-05", "day"),
        ("2024-01-01 2024-01-08 2024-03-04", "week"),
        ("2024-01-07 2024-01-14", "week"),
        ("2024-01-01 2024-01-29 2024-02-26", "4-weeks"),
        ("2024-01-01 2024-02-01 2024-06-01", "month"),
        ("2024-01-31 2024-02-29", "month"),
        ("2023-01-01 2024-01-01", "year"),
        ("2022-12-31 2023-12-31", "year"),
    ],
)
def test_spacing_tells_the_period(read, starts, period):
    assert set(read(counts(*starts.split()), "counts", "period")) == {period}


@pytest.mark.parametrize("starts", ["2024-01-01", "2024-01-01 2024-04-01 2024-07-01", "2024-01-01 2024-01-15"])
def test_spacing_that_tells_nothing_asks_for_the_period(refusal, starts):
    assert "--set period=" in refusal(counts(*starts.split()), "counts")


def test_one_slip_does_not_turn_weeks_into_days(refusal):
    text = counts("2024-01-01", "2024-01-08", "2024-01-09", "2024-01-22")
    assert 'row 4, period_start: "2024-01-09" is not the first day of a week' in refusal(text, "counts")


def test_weekly_and_monthly_conditions_in_one_file_are_not_days(refusal):
    weeks = [f"flu,{date(2024, 1, 1) + timedelta(weeks=number)}" for number in range(12)]
    months = [f"tb,2024-{month:02}-01" for month in range(1, 13)]
    assert "column named period" in refusal(counts(*weeks, *months, header="condition,date"), "counts")


def test_weeks_that_start_on_the_wrong_day_name_the_setting(open_site, file):
    sundays = file(counts("2024-01-07", "2024-01-14"))
    with pytest.raises(InputError, match='these fit week = "mmwr"'):
        open_site.load("counts", sundays, set={"condition": "flu"})
    open_site.configure('[site]\nweek = "mmwr"')
    assert open_site.load("counts", sundays, set={"condition": "flu"})[0].added == 2


def test_one_more_week_takes_its_feeds_period(open_site, file):
    open_site.load("counts", file(counts("2024-01-01", "2024-01-08")), set={"condition": "flu"})
    open_site.load("counts", file(counts("2024-01-15")), set={"condition": "flu"})
    assert open_site.rows("counts", "area, period, period_end")[-1] == ("all", "week", "2024-01-21")


def test_two_mondays_in_a_daily_feed_are_not_taken_for_weeks(open_site, file):
    open_site.load("counts", file(counts("2024-01-01", "2024-01-02")), set={"condition": "flu"})
    with pytest.raises(InputError, match="--set period="):
        open_site.load("counts", file(counts("2024-01-08", "2024-01-15")), set={"condition": "flu"})


def test_absent_periods_are_filled_only_when_asked(read):
    text = "area,date,cases\na,2024-01-01,1\na,2024-01-08,\nb,2024-01-15,2\n"
    assert read(text, "counts", "observed") == [1, None, 2]
    assert read(text, "counts", "observed", absent_is_zero=True) == [1, 0, 0, 0, 0, 2]

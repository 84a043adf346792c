"""Headers and values that may not mean what they seem to."""

import pandas as pd
import pytest

from surveillance.core.errors import InputError
from surveillance.intake.columns.hints import area_hint
from surveillance.intake.convert.dates import DateReader
from tests.intake.tiers import slow_but

FLU = {"set": {"condition": "flu"}}

# Ages


def test_ages_with_a_column_of_units(read):
    text = "onset,age,Age unit\n" + "".join(
        f"2024-01-01,{age}\n" for age in ("41,Years", "30,months", "73,d", "7,", "999,days")
    )
    assert read(text, "cases", "age") == [41, 2.5, pytest.approx(0.2, abs=0.001), 7, None]


def test_ages_with_their_units_and_codes_for_unknown(read, refusal):
    ages = {"3 años": 3, "6m": 0.5, "1y6m": 1.5, "2 years 3 months": 2.25, "1,5 yrs": 1.5, "-1": None, "999": None}
    assert read("onset;age\n" + "".join(f"2024-01-01;{age}\n" for age in ages), "cases", "age") == list(ages.values())
    assert "2 of 2 rows are bad" in refusal("onset,age\n2024-01-01,6 miles\n2024-01-01,200 years\n", "cases")


def test_units_in_code_are_not_guessed(warnings_of):
    assert '"tipo_edad" has "1", "2"' in warnings_of(
        "fis,edad,tipo_edad\n2024-01-01,8,1\n2024-01-01,8,2\n", "cases", **FLU
    )


@pytest.mark.slow
@pytest.mark.parametrize("columns", ["age,unit\n{0},6,D\n{0},6,M", "age_years,age_unit\n{0},6,months\n{0},6,days"])
def test_what_is_not_the_unit_of_the_age(read, columns):
    assert read("onset," + columns.format("2024-01-01"), "cases", "age") == [6, 6]


# Columns

TOWN_AND_COUNTRY = """\
event,year,week,ini_sin,AREA,Provincia_residencia
flu,2022,10,2022-03-08,1,Azuay
flu,2022,10,2022-03-10,2,Azuay
flu,2022,11,2022-03-15,1,Loja
"""


def test_false_friends_are_asked_about_together(offered):
    area = ["--map", "area=Provincia_residencia"]
    assert offered(TOWN_AND_COUNTRY, "cases") == [["--map", "onset_date=ini_sin", *area], ["--map", "week=week", *area]]


def test_an_area_that_cuts_across_the_provinces_is_doubted(warnings_of):
    dated = {"onset_date": "ini_sin"}
    assert "--map area=Provincia_residencia" in warnings_of(TOWN_AND_COUNTRY, "cases", map=dated)
    assert warnings_of(TOWN_AND_COUNTRY, "cases", map=dated | {"area": "AREA"}) == ""


NAMESAKES = "onset,state,county\n2024-01-01,Ohio,Lake\n2024-01-02,Iowa,Lake\n2024-01-02,Iowa,Polk\n"


def test_counties_that_share_a_name(offered, warnings_of):
    both = "area=state || '/' || county"
    assert offered(NAMESAKES, "cases") == [["--map", "area=state"], ["--compute", both]]
    assert f'--compute "{both}"' in warnings_of(NAMESAKES, "cases", map={"area": "county"}, **FLU)


UNUSED = [
    ("cases", "onset,Town name\n2024-01-01,a\n2024-01-01,b", "'area=Town name'"),
    ("persons", "id,entry,last_seen\na,2024-01-01,2024-02-01", "follow_up_end=last_seen"),
    ("cases", "date,symptoms_began\n2024-01-05,2024-01-01", "onset_date=symptoms_began"),
    ("cases", "onset,state\n2024-01-01,Recovered\n2024-01-01,dead", "area=COLUMN"),
    ("cases", "case_id,onset,no of cases\na,2024-01-01,4\nb,2024-01-01,1", "'observed=no of cases'"),
    ("counts", "country,year,cases\nPeru,2020,4", "area=country"),
    ("episodes", "id,start,discharged\na,2024-01-01,2024-02-01", "end_date=discharged"),
]


@pytest.mark.parametrize(("kind", "text", "pair"), slow_but(UNUSED, UNUSED[:2]))
def test_a_column_that_seems_to_matter_does_not_go_unused_in_silence(warnings_of, kind, text, pair):
    assert f"--map {pair}" in warnings_of(text, kind, **({} if kind == "persons" else FLU))


CLEAN = [
    ("onset,country,country_of_birth,hospital\n2024-01-01,Peru,Chile,a\n2024-01-01,Peru,Cuba,b", {}),
    ("onset,area,region\n2024-01-01,1,North\n2024-01-01,2,North\n2024-01-01,3,South", {}),
    ("onset,town\n2024-01-01,a\n2024-01-01,b", {"map": {"area": ""}}),
    (NAMESAKES.replace("Iowa,Lake", "Iowa,Linn"), {"map": {"area": "county"}}),
    (NAMESAKES, {"compute": {"area": "county"}}),
    ("onset,age,age_type\n2024-01-01,3,estimated\n2024-01-01,4,exact", {}),
    ("date,symptoms\n2024-01-01,cough", {}),
    ("onset\n2024-01-07T22:00:00Z\n2024-01-08T09:12:00Z", {}),
]


@pytest.mark.parametrize(("text", "options"), slow_but(CLEAN, CLEAN[:2]))
def test_a_clean_file_gives_no_warning(open_site, warnings_of, text, options):
    open_site.configure('[site]\ntimezone = "Europe/Helsinki"')
    assert warnings_of(text, "cases", **FLU, **options) == ""


@pytest.mark.parametrize(
    ("header", "is_area"),
    [
        *((header, True) for header in ("MUNICIPIO_RES", "countryname", "ccaa_iso", "Health district", "SG_UF_NOT")),
        *((header, False) for header in ("region type", "country of birth", "disease_state", "ethnicity", "area_km2")),
    ],
)
def test_headers_that_hint_at_areas(header, is_area):
    assert (area_hint(header) is not None) == is_area


def test_an_end_that_is_named_like_its_start_is_read(read):
    text = "person_id,cover_start_date,cover_end_date\na,2021-01-01,2021-03-31\n"
    assert read(text, "persons", "follow_up_start follow_up_end") == [("2021-01-01", "2021-03-31")]


def test_a_rarer_name_counts_only_where_no_usual_one_does(read):
    text = "date,Datum,cases,value\n2024-01-01,2023-01-01,3,9\n2024-01-02,2023-01-02,4,9\n"
    assert read(text, "counts", "observed value") == [(3, "9"), (4, "9")]


def test_one_areas_file_does_not_replace_anothers(open_site, file):
    for area, cases in (("Wales", 20), ("Cardiff", 3)):
        rows = [f"Mumps,{area},2023-05-0{day},{cases}" for day in (1, 2)]
        open_site.load("counts", file("\n".join(["topic,geography,date,metric_value", *rows])))
    assert open_site.rows("counts", "area, observed", "period_start = '2023-05-01'") == [("Cardiff", 3), ("Wales", 20)]


# Periods


@pytest.mark.parametrize("label", ["2001-KW02", "KW 2/2001", "2001 wk 2", "2001_W02", "2001-S02", "EpiWeek 2, 2001"])
def test_labels_of_weeks(label):
    assert str(DateReader("iso", range(1900, 2100)).read(label).day) == "2001-01-08"


def run_together(labels):
    return "period_start,cases\n" + "".join(f"{label},1\n" for label in labels.split())


def test_six_digits_are_a_month_or_a_week_where_only_one_fits(read):
    assert read(run_together("202311 202312 202401"), "counts", "period") == ["month"] * 3
    assert read(run_together("202412 202413"), "counts", "period_start") == ["2024-03-18", "2024-03-25"]


def test_six_digits_are_asked_about_where_both_fit(read, offered):
    assert offered(run_together("202401 202402"), "counts") == [["--set", "period=month"], ["--set", "period=week"]]
    assert offered(run_together("200314 200315"), "counts") == [["--set", "period=week"]]  # or 14 March 2020
    assert read(run_together("202402"), "counts", "period_start", set={"period": "month"}) == ["2024-02-01"]


MMWR = "MMWR year,MMWR week,cases\n2015,1,3\n2015,2,4\n"


def test_a_header_that_names_the_other_calendar(open_site, warnings_of, read):
    assert 'week = "mmwr"' in warnings_of(MMWR, "counts", **FLU)
    assert read(MMWR, "counts", "period_start") == ["2015-01-04", "2015-01-11"]  # with no site, the header decides
    open_site.configure('[site]\nweek = "mmwr"')
    assert warnings_of(MMWR, "counts", **FLU) == ""


@pytest.mark.slow
def test_first_days_that_show_the_other_calendar(warnings_of):
    text = "week,began,cases\n201501,2015-01-04,1\n201502,2015-01-11,1\n201503,2015-01-18,1\n"
    assert 'week = "mmwr"' in warnings_of(text, "counts", **FLU)


def test_week_53_of_the_other_calendar_is_no_row_to_skip(warnings_of):
    text = "week,cases\n2008-W52,3\n2008-W53,4\n2009-W01,5\n"
    with pytest.raises(InputError, match='week = "mmwr"') as refused:
        warnings_of(text, "counts", **FLU)
    assert "--skip-bad" not in str(refused.value)
    assert 'week = "mmwr"' in warnings_of(text, "counts", skip_bad=True, **FLU)


# Times

MIDNIGHTS = ["2023-02-12T22:00:00Z", "2023-07-09T21:00:00.000Z"]


@pytest.mark.parametrize("typed", slow_but([False, True], [False]))
def test_local_midnights_are_dated_as_written_with_a_warning(open_site, warnings_of, typed):
    open_site.configure('[site]\ntimezone = "Europe/Helsinki"')
    cases = pd.DataFrame({"case_id": ["a", "b"], "condition": "flu", "onset": MIDNIGHTS})
    if typed:
        cases["onset"] = pd.to_datetime(cases["onset"], format="ISO8601")
    assert "--local-time" in open_site.load("cases", cases)[0].warnings[0]
    assert open_site.rows("cases", "onset_date") == [("2023-02-12",), ("2023-07-09",)]
    assert open_site.load("cases", cases, local_time=True)[0].warnings == []
    assert open_site.rows("cases", "onset_date") == [("2023-02-13",), ("2023-07-10",)]


def test_local_time_moves_only_times_with_a_zone(open_site):
    open_site.configure('[site]\ntimezone = "America/Lima"')  # five hours behind UTC
    days = {
        "2023-03-10T04:59Z": 9,
        "2023-03-10 05:00:00 UTC": 10,
        "2023-03-10 03:00:00 UTC": 9,
        "2023-03-10T06:30:00+0200": 9,
        "2023-03-10 23:30:00-08": 11,
        "2023-03-10 01:00:00 +00:00": 9,
        "2023-03-10 01:00:00": 10,
        "2023-03-10": 10,
        "13/03/2023 01:00 +00:00": 13,
    }
    cases = pd.DataFrame({"case_id": list(days), "condition": "flu", "onset": list(days)})
    (report,) = open_site.load("cases", cases, local_time=True)
    assert dict(open_site.rows("cases", "case_id, day(onset_date)")) == days
    assert report.warnings[0].startswith("1 time in onset_date is dated as written")


# Conditions


def test_a_condition_is_known_under_its_decorations(open_site):
    names = ["Asthma†", "Ａｓｔｈｍａ", "asthma ¹", "Asth\u200bma", "Ａ型肝炎"]  # noqa: RUF001
    (report,) = open_site.load("cases", pd.DataFrame({"condition": names, "onset": "2024-01-01"}))
    assert open_site.rows("cases", "DISTINCT condition") == [("Asthma",), (names[-1],)]
    assert report.warnings == []

"""Wide tables, repeats, ranges and flags."""

import pytest

from surveillance.core.errors import InputError
from tests.intake.tiers import slow_but

slow = pytest.mark.slow

WIDE = {
    "periods": ("disease,2024-W01,2024-W02,Total\nMumps,1,2,3", {}, "condition", ["Mumps", "Mumps"]),
    "days": ("region,1/30/24,1/31/24\na,1,2", {}, "period_start", ["2024-01-30", "2024-01-31"]),
    "months": ("year,Jan,Feb\n2024,1,2", {}, "period_start", ["2024-01-01", "2024-02-01"]),
    "weeks": ("year,Week 1,Week 2\n2024,1,2", {}, "period_start", ["2024-01-01", "2024-01-08"]),
    "numbers": ("year,14,15\n2024,1,2", {"across": "period"}, "period_start", ["2024-04-01", "2024-04-08"]),
    "serial dates": ("area,45292,45299\na,1,2", {"across": "period"}, "period_start", ["2024-01-01", "2024-01-08"]),
    "years": ("week,2023,2024\n1,1,2", {}, "period_start", ["2023-01-02", "2024-01-01"]),
    "postcodes": ("week,2000,2010\n2024-W01,1,2", {}, "area", ["2000", "2010"]),
    "codes": ("year,14,15\n2024,1,2", {}, "area", ["14", "15"]),
    "towns": ("year,March,May,Wells\n2024,1,2,", {}, "area", ["March", "May", "Wells"]),
    "diseases": ("year,Measles,Scabies,Total\n2024,1,2,3", {}, "condition", ["Measles", "Scabies"]),
    "told": ("year,Cases A,Cases B\n2024,1,2", {"across": "condition"}, "condition", ["Cases A", "Cases B"]),
    "beside others": ("year,population,A,B,rate\n2024,90,1,2,0.5", {"across": "area"}, "area", ["A", "B"]),
    "areas like measures": ("year,Est,Nord,Sari,Sud\n2024,1,2,,", {}, "area", ["Est", "Nord", "Sari", "Sud"]),
}


@pytest.mark.parametrize("shape", slow_but(WIDE, ["periods"]))
def test_the_headers_of_a_wide_table_give_a_field(read, shape):
    table, options, field, values = WIDE[shape]
    rows = read(table, "counts", f"{field} observed", **options)
    assert rows[:2] == list(zip(values[:2], [1, 2], strict=True))
    assert [value for value, _ in rows] == values


@slow
@pytest.mark.parametrize(("headers", "field"), [("Female,Male", "sex"), ("Age 0-14,Age 15+", "age_group")])
def test_strata_may_be_across_the_columns(tables, headers, field):
    tables.load(f"week,{headers},Total | 2024-W01,1,2,3")
    assert tables.stored(f"area, {field}, observed") == [
        ("all", header, count) for header, count in zip(headers.split(","), [1, 2], strict=True)
    ]


@pytest.mark.parametrize(
    "table",
    slow_but(
        ["Specimens,A,B | 90,1,2", "INF_A,INF_B,B | 3,1,2", "A,B,Share | 1,2,0.25", "Mumps,Measles,B | 1,2,3"],
        ["Specimens,A,B | 90,1,2"],
    ),
)
def test_measures_side_by_side_are_not_taken_for_areas(tables, table):
    header, row = table.split(" | ")
    assert "--map observed=B" in tables.remedies(f"week,{header} | 2024-W01,{row}")


@slow
def test_a_wide_table_with_no_condition_may_be_of_areas_or_conditions(tables):
    assert tables.remedies("week,Aa,Bb | 2024-W01,1,2", set={}) == ["--set condition=NAME", "--across condition"]


@slow
def test_headers_that_may_be_serial_dates_are_asked_about(tables):
    assert tables.remedies("area,45292,45299 | a,1,2")[0] == "--across period"


@slow
def test_columns_of_areas_beside_a_column_of_areas_are_doubted(tables):
    table = "country,week,Aa,Bb | Chile,2024-W01,1,2"
    assert "--across area" in tables.load(table).warnings[0]
    assert tables.load(table, across="area").warnings == []


@slow
def test_a_second_column_of_cases_is_doubted(tables):
    table = "week,n,confirmed cases | 2024-W01,9,2"
    assert "'observed=confirmed cases'" in tables.load(table).warnings[0]
    assert tables.load(table, map={"observed": "n"}).warnings == []


@slow
def test_rows_that_share_a_key_add_up_only_when_told(tables):
    repeated = "week,cases | 2024-W01,2 | 2024-W01,2 | 2024-W02,0 | 2024-W02,0"
    assert tables.remedies(repeated + " | 2024-W02,1") == ["--add-up"]
    assert tables.load(repeated).warnings[0].startswith("1 row repeats another")
    tables.load(repeated + " | 2024-W03,2 | 2024-W03,<5 | 2024-W04,2 | 2024-W04,", add_up=True)
    assert tables.stored("period_start, observed, at_least, at_most") == [
        ("2024-01-01", 4, None, None),
        ("2024-01-08", 0, None, None),
        ("2024-01-15", None, 2, 6),
        ("2024-01-22", None, None, None),
    ]


def test_a_range_keeps_its_bounds_and_a_withheld_count_is_never_zero(read):
    cells = {
        "<5": (0, 4),
        "≤ 10": (0, 10),
        "1-9": (1, 9),
        "1,000 to 1,999": (1000, 1999),
        ">100": (101, None),
        "20+": (20, None),
        "*": (0, None),
        "Data suppressed": (0, None),
    }
    table = "year;cases\n" + "\n".join(f"{2000 + index};{cell}" for index, cell in enumerate([*cells, ""]))
    assert read(table, "counts", "observed at_least at_most", absent_is_zero=True) == [
        *((None, *bounds) for bounds in cells.values()),
        (0, None, None),
    ]


@slow
def test_a_range_is_unknown_in_the_views_even_where_blanks_are_zero(tables):
    tables.load("week,a,b | 2024-W01,3,1-4 | 2024-W02,,*", absent_is_zero=True)
    assert tables.windows("period_start, area, observed, at_least, at_most, areas_unknown") == [
        ("2024-01-01", "a", 3, None, None, 0),
        ("2024-01-01", "all", None, 4, 7, 0),
        ("2024-01-01", "b", None, 1, 4, 0),
        ("2024-01-08", "a", 0, None, None, 0),
        ("2024-01-08", "all", 0, None, None, 1),
        ("2024-01-08", "b", None, None, None, 0),
    ]


@pytest.mark.parametrize("absent_is_zero", slow_but([False, True], [False]))
def test_a_flag_tells_zero_from_unknown(read, absent_is_zero):
    table = "year,cases,cases flag\n2020,,-\n2021,3,\n2022,,U\n2023,4,P"
    assert read(table, "counts", "observed", absent_is_zero=absent_is_zero) == [0, 3, None, 4]


@slow
def test_each_column_of_a_wide_table_may_have_its_flag(read):
    table = "year,Mumps,Mumps flag,Rubella,Rubella flag\n2020,,-,,N\n2021,3,,1,"
    assert read(table, "counts", "observed") == [0, 3, None, 1]


@slow
def test_a_dash_that_stands_beside_counts_is_no_zero(read):
    assert read("year,cases,flag\n2020,,-\n2021,3,-", "counts", "observed") == [None, 3]


@slow
def test_tallies_are_not_taken_for_cases(open_site, file):
    header = "disease,date,number of confirmed cases\n"
    with pytest.raises(InputError, match="looks like counts"):
        open_site.load("cases", file(header + "flu,2024-01-01,12\n"))
    assert open_site.load("cases", file(header + "flu,2024-01-01,1\n"))[0].added == 1
    with pytest.raises(InputError, match="--add-up is for counts, not cases"):
        open_site.load("cases", file(header), add_up=True)

"""Titles, comments, footnotes, and the other files of a zip."""

import struct

import pytest

from surveillance.intake import Reading
from surveillance.intake.columns.wanted import Wanted
from surveillance.intake.kinds import kind_named
from surveillance.intake.shape.header_row import find_header
from tests.intake.tiers import slow_but
from tests.intake.writers import as_dbf, as_parquet, as_xlsx, as_zip

TABLE = "week,cases\n2022-W01,5\n2022-W02,8\n"
DISEASES = "disease,cases\nMumps,7\nRubella,2\n"


@pytest.mark.parametrize(
    ("rows", "header"),
    [
        ("Subject,Measure,When,Where,Figure / Mumps,N,2019,SE,12 / Mumps,N,2019,FI,9", 1),
        ("What,Unit,When / Mumps,Cases,2019-W01 / Mumps,Cases,2019-W02", 1),
        ("Weekly table / Year,2025,Week,10 / / disease,cases / Mumps,7", 4),
        ("Week,2025-W10 / disease,total / Mumps,7", 2),
        ("# date, cases, by day / date,cases / 2024-01-01,7", 2),
        ("Cases by year / disease,2021,2022 / Mumps,7,8 / Rubella,1,2", 2),
        ("Disease,Week / ,2020-W01,2020-W02,2020-W03,2020-W04,2020-W05,2020-W06 / Mumps,1,2,3,4,5,6", 2),
        (",2021,2022,2023 / Mumps,7,8,9 / Rubella,1,2,3", 1),
        (",What,When / 1,N,2019 / 2,N,2020", 1),
        ("Lab,North,Weekly / / year,01001,01002 / 2020,1,2", 3),
        ("Lab,North,Weekly / year,01001,01002 / 2020,1,2", 2),
        ("Lab,North,Weekly / week,cases,2020 / 1,2,3", 2),
        ("week,01001 / 2020-W01,1 / 2020-W02,2", 1),
    ],
)
def test_the_header_is_told_from_titles_and_data(rows, header):
    top = [row.strip().split(",") for row in rows.split("/")]
    assert find_header(top, Wanted((kind_named("counts"),), Reading())).rows_above + 1 == header


def test_a_file_with_no_header_is_not_offered_its_first_record_as_one(refusal):
    assert "seems to have no header" in refusal("2024-01-01,flu,3\n2024-01-02,flu,4\n", "counts")


AROUND = [
    '# @source="A, B", @meta={"geo":["X","1"]}\n' + TABLE,
    TABLE + '"---"\n"Dataset: Notifications"\n"Query Parameters:"\n' + "Years: all\n" * 30,
    '# a note,"with a quote that is never closed\n' + TABLE,
    '"A title\nin two lines"\n' + TABLE,
    '"Weekly" report\n' + TABLE,
    TABLE.replace("cases\n", "cases\n#date,#affected\n"),
    TABLE + "\nFigures for the last weeks may still change\nAsk the registry\n",
    TABLE + "Source: Ministry of Health, Epidemiology Unit, 2022\n",
    TABLE + "Total,13\n† Provisional,\n# exported at night\n",
]


@pytest.mark.parametrize("text", slow_but(AROUND, AROUND[:2]))
def test_what_surrounds_a_table_is_passed_over(read, text):
    assert read(text, "counts", "observed") == [5, 8]


@pytest.mark.parametrize("last", ["2022-W0", "\n2022-W03", "not a week at all,3"])
def test_a_broken_last_row_is_no_footnote(refusal, last):
    assert "1 of 3 rows is bad" in refusal(TABLE + last, "counts")


def test_a_list_of_names_keeps_its_last(read):
    assert len(read("area\nNorth\n\nIsles of the Far West\n", "areas", "area")) == 2


@pytest.mark.parametrize("save", slow_but(["csv", "xlsx"], ["csv"]))
def test_the_header_can_be_named(read, refusal, save):
    rows = [["week", "cases"], *[["notes"]] * 120, ["when", "sick"], ["2022-W01", 5], ["2022-W99", 1]]
    content = as_xlsx(rows) if save == "xlsx" else "".join(",".join(map(str, row)) + "\n" for row in rows)
    options = {"header_row": 122, "map": {"week": "when", "observed": "sick"}}
    assert "row 124, period_start" in refusal(content, "counts", **options)
    assert read(content, "counts", "observed", unless="when=2022-W99", **options) == [5]
    assert "row 300, which is empty" in refusal(content, "counts", header_row=300)


@pytest.mark.slow
def test_a_format_with_no_rows_above_its_header(refusal):
    assert "for text and workbooks" in refusal(as_parquet([["year", "cases"], [2020, 1]]), "counts", header_row=2)


TITLES = [
    ("Bulletin\nWeek,2025-W10\n", "week", "2025-03-03"),
    ('"Notifications, week 10 of 2025"', "week", "2025-03-03"),
    ("Year,2025,Week,10", "week", "2025-03-03"),
    ("Semana epidemiológica 10 de 2025", "week", "2025-03-03"),
    ("Notifications in March 2025\nPrinted on 2025-04-02", "month", "2025-03-01"),
]


@pytest.mark.parametrize(("title", "period", "start"), slow_but(TITLES, TITLES[:1]))
def test_a_period_that_only_the_title_gives(read, title, period, start):
    assert read(f"{title}\n{DISEASES}", "counts", "period period_start") == [(period, start)] * 2


NOT_ONE_PERIOD = [
    "Cumulative cases\nWeek 10 2025",
    "W1-W10 2025",
    "2025 week 1-10",
    "January-March 2025",
    "Week 9 2025\nWeek 10 2025",
    "Published March 2025",
    "Weekly report for March 2025",
    "Printed on 2025-04-02",
]


@pytest.mark.parametrize("title", slow_but(NOT_ONE_PERIOD, NOT_ONE_PERIOD[:2]))
def test_a_title_that_may_mean_something_else_is_not_taken(refusal, title):
    assert "no column holds period_start" in refusal(f"{title}\n{DISEASES}", "counts")


def test_a_doubtful_title_is_offered(offered):
    assert offered(f"Up to week 10 of 2025\n{DISEASES}", "counts") == [["--set", "period_start=2025-W10"]]


def test_a_year_that_only_the_title_gives(read, refusal):
    assert read("Mumps in 2022\nweek,cases\n1,5\n2,8\n", "counts", "period_start") == ["2022-01-03", "2022-01-10"]
    assert "with no year" in refusal("Mumps in 2022\nweek,cases\n51,1\n52,5\n1,8\n", "counts")


def test_a_zip_of_one_table_and_its_papers(read):
    archive = as_zip({"Guide.pdf": b"%PDF-1.4", "README.txt": "a", "data/x.csv": TABLE, "data dictionary.csv": "a,b"})
    assert read(archive, "counts", "observed") == [5, 8]


@pytest.mark.slow
def test_a_zip_of_several_tables_asks_which(read, offered):
    archive = as_zip({"a.csv": TABLE, "b/b.xlsx": as_xlsx([["year", "cases"], [2020, 3]]), "c.pdf": b"%PDF-"})
    assert offered(archive, "counts") == [["--sheet", "a.csv"], ["--sheet", "b/b.xlsx"]]
    assert read(archive, "counts", "observed", sheet="b.xlsx") == [3]


def test_compressed_dbase_is_named(refusal):
    whole = as_dbf([["onset"], *[["2024-01-01"]] * 20])
    (header_bytes,) = struct.unpack("<8xH", whole[:10])
    assert "compressed dBase file (.dbc)" in refusal(whole[:header_bytes] + b"abcd\x00\x06" + b"\x81" * 30, "cases")

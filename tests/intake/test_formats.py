import gzip
import json
import sqlite3
from contextlib import closing
from datetime import date
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from surveillance.core.errors import InputError
from surveillance.intake import read_records
from tests.intake.tiers import slow_but
from tests.intake.writers import TYPED, as_csv, as_dbf, as_objects, as_xlsx, as_zip, saved

ROWS = [
    ["case_id", "condition", "onset_date", "area", "x", "y", "serotype"],
    [1, "Sarampión", date(2024, 3, 4), "05554", 1.234, 20.5, "B"],
    [123456789012, "Tos ferina", date(2024, 5, 6), "NA", None, None, None],
]
COLUMNS = " ".join(ROWS[0])
RECORDS = [
    ("1", "Sarampión", "2024-03-04", "05554", 1.234, 20.5, "B"),
    ("123456789012", "Tos ferina", "2024-05-06", "NA", None, None, None),
]
WRITERS = TYPED | {
    "csv": as_csv,
    "csv.gz": lambda rows: gzip.compress(as_csv(rows)),
    "tsv.gz": lambda rows: gzip.compress(as_csv(rows, "\t", "utf-16")),
    "zip": lambda rows: as_zip({"export/cases.csv": as_csv(rows)}),
    "wrapped.json": lambda rows: json.dumps({"total": 2, "data": as_objects(rows)}, default=str, indent=2).encode(),
}
ACCESS = Path(__file__).parent / "samples" / "district.mdb.gz"


@pytest.mark.parametrize("suffix", WRITERS)
def test_every_format_gives_the_same_records(read, file, suffix):
    assert read(file(WRITERS[suffix](ROWS), f"cases.{suffix}"), "cases", COLUMNS) == RECORDS


def test_the_content_tells_the_format_whatever_the_name(read, file):
    assert read(file(as_csv(ROWS, "\t"), "export.xls"), "cases", COLUMNS) == RECORDS
    assert read(file(as_xlsx(ROWS), "export.csv"), "cases", COLUMNS) == RECORDS


def test_a_name_is_not_a_pattern(read, file):
    file("onset_date\n2020-01-01\n", "cases1.csv")
    assert read(file(as_csv(ROWS), "cases[1].csv"), "cases", COLUMNS) == RECORDS


def test_a_dataframe(read):
    assert read(pd.DataFrame(as_objects(ROWS)), "cases", COLUMNS) == RECORDS


def test_errors_call_a_dataframe_by_the_name_that_it_is_given():
    with pytest.raises(InputError, match=r"^The typed counts: 1 of 1 rows is bad"):
        read_records(pd.DataFrame({"year": [2024], "cases": [0.5]}), "counts", name="The typed counts")


def test_a_dataframe_keeps_its_own_clock_and_its_whole_codes(read):
    frame = pd.DataFrame(
        {
            "onset_date": pd.to_datetime(["2024-03-04 00:30", "2024-03-05 23:30"]).tz_localize("Asia/Tokyo"),
            "case_id": [7.0, float("nan")],
            "sex": pd.Categorical(["f", None]),
        }
    )
    assert read(frame, "cases", "onset_date case_id sex") == [("2024-03-04", "7", "f"), ("2024-03-05", None, None)]


def test_a_series_is_dated_by_its_index(read):
    counts = pd.Series([3, 4], index=pd.period_range("2024-01", periods=2, freq="M"))
    assert read(counts, "counts", "period_start period observed") == [
        ("2024-01-01", "month", 3),
        ("2024-02-01", "month", 4),
    ]


@pytest.mark.parametrize("suffix", slow_but(["csv", "xlsx"], quick=["xlsx"]))
def test_standard_input(site, cli, suffix):
    result = cli("--site", site.path, "load", "cases", "-", input=WRITERS[suffix](ROWS))
    assert result.stdout.startswith("standard input (cases): 2 added.")
    assert site.rows("cases", ", ".join(ROWS[0])) == RECORDS


def test_the_one_sheet_that_has_the_columns_is_read(read):
    book = as_xlsx(Notes=[["Exported on Monday"]], Data=ROWS, Codes=[["area", "name"], ["NA", "North"]])
    assert read(book, "cases", COLUMNS) == RECORDS


def test_two_sheets_that_could_be_meant_are_not_guessed_at(read, refusal):
    book = as_xlsx(Old=ROWS[:2], New=ROWS)
    assert '--sheet NAME. It has "Old", "New".' in refusal(book, "cases")
    assert read(book, "cases", COLUMNS, sheet="new") == read(book, "cases", COLUMNS, sheet="2") == RECORDS
    assert 'Did you mean "New"?' in refusal(book, "cases", sheet="Neww")


def test_a_year_merged_over_its_months(read):
    book = openpyxl.Workbook()
    for row in [["Casos por mes"], [], [None, "AÑO", "MES", "CASOS"], [None, 2024, "Enero", 3], [None, None, "Feb", 4]]:
        book.active.append(row)
    book.active.merge_cells("B4:B5")
    assert read(saved(book), "counts", "period_start observed") == [("2024-01-01", 3), ("2024-02-01", 4)]


def test_a_formula_error_is_not_a_blank(refusal):
    book = as_xlsx(Notes=[["#REF!"]], Data=[["Title"], ["year", "cases"], [2023, 1], [2024, "#DIV/0!"]])
    assert 'row 4, observed: "#DIV/0!" is not a number' in refusal(book, "counts", absent_is_zero=True)


def test_a_fraction_in_a_typed_cell_is_never_thousands(refusal):
    assert "is not a whole number" in refusal(as_xlsx([["year", "cases"], [2023, 7], [2024, 1.234]]), "counts")


@pytest.mark.parametrize(("encoding", "code_page"), [("cp850", 0), ("cp850", 2), ("cp1252", 1), ("utf-8", 0)])
def test_dbase_is_read_in_the_code_page_that_its_letters_show(read, encoding, code_page):
    rows = [["año", "cuatrisemana", "enfermedad", "casos"], [2024, 2, "Sarampión", 3], [2024, 3, "Borrado", 9]]
    content = as_dbf(rows, encoding, code_page, deleted=[2])
    assert read(content, "counts", "condition period_start period") == [("Sarampión", "2024-01-29", "4-weeks")]


def test_access(read, file):
    database = file(gzip.decompress(ACCESS.read_bytes()), "district.mdb")
    assert read(database, "cases", "case_id condition onset_date area age latitude ingresado notas") == [
        ("1", "Sarampión", "2024-03-04", "05554", 7, 40.416, "true", "Niño de 7 años"),
        ("2", "Sarampión", "2024-03-05", "5554", None, None, "false", None),
        ("4", "Tos ferina", "2024-03-13", "NA", 129, 41.5, "false", "Łódź – 5 €"),
    ]


def test_access_currencies_decimals_and_singles(read):
    assert read(ACCESS, "counts", "period_start observed expected tasa peso", sheet="Mensual") == [
        ("2023-01-01", 4, 2.5, "0.05", "0.1"),
        ("2023-02-01", 0, 3, "12.5", "0.1"),
        ("2023-03-01", 9, 0.25, "0", "0.1"),
    ]


def test_a_table_that_access_itself_wrote(read):
    found = read(ACCESS, "areas", "area source_ref", sheet="merchant_taylors", map={"area": "Id No"})
    assert (len(found), found[0]) == (20, ("1", "MF 324"))


def test_an_access_table_from_which_a_column_was_dropped(read):
    assert read(ACCESS, "areas", "area name", sheet="Alterada") == [("a", "North")]


def test_a_query_on_another_database(site, cli, tmp_path):
    with closing(sqlite3.connect(tmp_path / "lab.db")) as lab, lab:
        lab.execute("CREATE TABLE results (id, pathogen, taken)")
        lab.execute("INSERT INTO results VALUES (1, 'measles', '2024-03-04 10:00:00'), (2, 'other', NULL)")
    query = "SELECT id, pathogen, taken AS onset_date FROM results WHERE pathogen LIKE 'm%' AND ':a' = ':a'"
    load = ("--site", site.path, "load", "cases", "--from", f"sqlite:///{tmp_path}/lab.db", "--sql")

    assert cli(*load, query).exit_code == 0
    assert site.rows("cases", "case_id, condition, onset_date") == [("1", "measles", "2024-03-04")]
    assert "no such table: absent" in cli(*load, "SELECT * FROM absent").stderr


@pytest.mark.parametrize(
    "url",
    [
        "nosuchdriver://analyst:hunter2@localhost/lab",
        "nosuchdriver://analyst:a@hunter2@localhost/lab",
        "nosuchdriver:///lab?odbc_connect=PWD%3Dhunter2",
        "sqlite://analyst:hunter2@/lab?uri=true",
        "analyst:hunter2@lab",
    ],
)
def test_a_password_is_never_shown(site, cli, url):
    result = cli("--site", site.path, "load", "cases", "--from", url, "--sql", "SELECT 1")
    assert result.exit_code == 2
    assert result.stderr
    assert "hunter2" not in result.output

import csv
import io
import logging

import pandas as pd
import pytest

from surveillance.core.errors import InputError
from surveillance.intake import limits
from surveillance.intake.merge import merging
from tests.sites import table

KINDS = {
    "cases": "case_id condition onset_date\n1 flu 2024-01-02",
    "persons": "person_id follow_up_start follow_up_end\na 2024-01-01 -",
    "episodes": "person_id condition start_date end_date\na flu 2024-01-02 -",
    "exposures": "person_id exposure start_date\na drug 2024-01-02",
    "counts": "condition area period period_start observed\nflu - week 2024-01-01 3",
    "populations": "area year sex population\nnorth 2024 - 1000",
    "areas": "area x y\nnorth 1 2",
    "neighbours": "area neighbour\nnorth south",
    "reference_rates": "condition sex age_group rate\nflu - 0-4 12.5",
}


def changes(report):
    return report.added, report.replaced, report.unchanged, report.removed


@pytest.mark.parametrize("kind", KINDS)
def test_a_row_is_added_left_alone_and_then_replaced(open_site, kind):
    rows = table(KINDS[kind])
    assert changes(*open_site.load(kind, rows)) == (1, 0, 0, 0)
    assert changes(*open_site.load(kind, rows)) == (0, 0, 1, 0)
    assert changes(*open_site.load(kind, rows.assign(note="checked"))) == (0, 1, 0, 0)
    assert open_site.rows(kind, "note, feed, load_id") == [("checked", kind, 3)]
    assert open_site.rows(f"replaced.{kind}", "note, load_id, replaced_by, replaced_at IS NULL") == [
        (None, 1, 3, False)
    ]


def test_reference_rates_are_loaded_corrected_and_undone(open_site, file):
    rates = file("Enfermedad;Sexo;Grupo de edad;Tasa\nflu;Total;0-4;12,5\nflu;f;Total;3\n")
    open_site.load("reference_rates", rates)
    open_site.load("reference_rates", table("condition age_group rate\nFLU 0-4 14"))
    assert open_site.rows("reference_rates", "rate, sex, age_group") == [(3, "f", None), (14, None, "0-4")]
    open_site.undo(2)
    assert open_site.rows("reference_rates", "rate") == [(3,), (12.5,)]
    with pytest.raises(InputError, match='rate: "-1" is negative'):
        open_site.load("reference_rates", table("condition rate\nflu -1"))


def test_one_message_gives_the_rows_causes_and_numbers(site, cli, file):
    export = file(
        "person_id,condition,start_date,end_date\n"
        "a,flu,2024-01-05,2024-01-09\nb,flu,2024-02-30,\nc,flu,2024-01-05,2024-01-04\nd,flu,never,\n,flu,2024-01-05,\n"
    )
    result = cli("--site", site.path, "load", "episodes", export)
    assert (result.exit_code, result.stdout) == (2, "")
    assert result.stderr.splitlines() == [
        "file.csv: 4 of 5 rows are bad.",
        '  row 3, start_date: "2024-02-30" is not a date. Also row 5 (2 in all).',
        '  row 4, end_date: "2024-01-04" is before start_date.',
        "  row 6, person_id: the value is missing.",
        "Correct the file, or pass --skip-bad to load the good rows. Nothing was loaded.",
    ]
    assert site.rows("episodes") == site.rows("loads") == site.rows("conditions") == []


@pytest.mark.slow
def test_all_files_load_or_none(site, file):
    good, bad = file("area,kind\nnorth,rural\n", "good.csv"), file("area,lat,lon\nsouth,x,1\n", "bad.csv")
    with pytest.raises(InputError, match=r"bad\.csv"):
        site.load("areas", good, bad)
    assert site.rows("areas") == []

    later = file("area,kind,coast\nnorth,urban,yes\n", "later.csv")
    assert [changes(report) for report in site.load("areas", good, later)] == [(1, 0, 0, 0), (0, 1, 0, 0)]
    assert site.rows("areas", "area, kind, coast") == [("north", "urban", "yes")]


def test_a_failure_while_storing_leaves_nothing(site, monkeypatch):
    monkeypatch.setattr(merging, "record_load", lambda *_, **__: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        site.load("cases", table(KINDS["cases"]).assign(note="x"))
    assert site.rows("cases") == site.rows("conditions") == site.rows("loads") == []
    assert site.stored_rows("(DESCRIBE cases)", "column_name", "column_name IN ('area', 'note')") == [("area",)]


def test_swapped_coordinates(refusal):
    assert "latitude and longitude may be swapped" in refusal("area,latitude,longitude\na,120,40\n", "areas")


def test_one_case_id_twice(open_site, file):
    text = "case_id,condition,onset_date\n7,flu,2024-01-02\n8,flu,2024-01-02\n7,FLU,2024-01-02\n7,tb,2024-01-02\n"
    assert open_site.load("cases", file(text))[0].added == 3
    with pytest.raises(InputError, match='rows 3 and 6, condition and case_id: "flu, 8" is in more than one row'):
        open_site.load("cases", file(text + "8,flu,2024-01-03\n"))


def test_spellings_of_a_condition_are_one(open_site, file):
    first = file("condition,onset_date\nMeasles,2024-01-01\nmeasles ,2024-01-02\n", "first.csv")
    open_site.load("cases", first, file("condition,onset_date\nMEASLES,2024-01-03\n"))
    (report,) = open_site.load("episodes", table("person_id condition start_date\na mEasles 2024-01-04"))
    assert open_site.rows("cases", "condition") == [("Measles",)] * 3
    assert open_site.rows("episodes", "condition") == [("Measles",)]
    assert '"mEasles" as "Measles"' in str(report)


def test_a_new_condition_much_like_an_old_one_is_pointed_out(open_site):
    open_site.given(cases="condition onset_date\nmeasles 2024-01-01")
    (report,) = open_site.load("cases", table("condition onset_date\nmeasles. 2024-01-01\nmumps 2024-01-01"))
    (warning,) = report.warnings
    assert warning.startswith('"measles." may be the same condition as "measles".')


@pytest.mark.parametrize("condition", ["<b>flu</b>", "O'Brien; DROP", "=1+1", "two\nlines", "{{ 1 }} %s :a ?"])
def test_a_condition_is_plain_text(open_site, condition):
    rows = pd.DataFrame({"onset_date": ["2024-01-01", "never"], "note": condition})
    (report,) = open_site.load("cases", rows, set={"condition": condition}, feed=condition, skip_bad=True)
    assert open_site.rows("cases", "condition, note, feed") == [(condition.replace("\n", " "), condition, condition)]
    (bad_row,) = csv.DictReader(io.StringIO(report.skipped_to.read_text("utf-8-sig")))
    assert bad_row["note"] == ("'=1+1" if condition == "=1+1" else condition)


def test_episodes_with_no_end_column_last_one_day(open_site):
    open_site.given(episodes="person_id condition start_date\na flu 2024-01-02")
    assert open_site.rows("episodes", "end_date") == [("2024-01-02",)]


def test_counts_keep_their_period_and_their_total(open_site):
    rows = table("condition area year cases\nflu ALL 2023 5\nflu Total 2024 6\nflu - 2024 -")
    open_site.load("counts", rows, absent_is_zero=True)
    assert open_site.rows("counts", "area, period, period_end, observed, absent_is_zero") == [
        ("all", "year", "2023-12-31", 5, True),
        ("all", "year", "2024-12-31", 6, True),
        (None, "year", "2024-12-31", None, True),
    ]


def test_a_day_with_no_cases_is_a_load_of_none(open_site, file):
    assert open_site.load("cases", file("condition,onset_date\n"))[0].read == 0
    assert open_site.rows("loads", "rows_read") == [(0,)]


def test_a_saved_feed_needs_no_flags_and_flags_win(site, cli, file):
    site.configure("""
        [[feed]]
        name = "lab"
        kind = "cases"
        files = "lab_*"
        map = { onset_date = "Taken" }
        set = { condition = "flu" }
        day_first = true
    """)
    load = ("--site", site.path, "load", "cases")
    cli(*load, file("Taken\n03/04/2024\n", "LAB_1.csv"))
    cli(*load, file("Taken\n03/04/2024\n"), "--feed", "lab", "--month-first", "--set", "condition=tb")
    assert site.rows("cases", "condition, onset_date, feed") == [
        ("flu", "2024-04-03", "lab"),
        ("tb", "2024-03-04", "lab"),
    ]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["case", "x.csv"], 'Did you mean "cases"?'),
        (["cases"], "Name a file"),
        (["cases", "absent.csv"], "absent.csv: there is no such file"),
        (["cases", "."], "directory"),
        (["cases", "x.csv", "--map", "area"], "FIELD=COLUMN"),
        (["cases", "x.csv", "--encoding", "klingon"], "is not an encoding"),
        (["cases", "--sql", "SELECT 1"], "go together"),
    ],
)
def test_wrong_usage(site, cli, arguments, message):
    result = cli("--site", site.path, "load", *arguments)
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_a_long_load_shows_progress(open_site, monkeypatch, caplog):
    monkeypatch.setattr(limits, "LONG_LOAD_ROWS", 0)
    with caplog.at_level(logging.INFO, "surveillance"):
        open_site.given(areas="area\na\nb")
    assert caplog.messages == ["DataFrame: checking 2 rows.", "DataFrame: storing 2 rows."]


def test_the_report_says_what_a_file_holds_whether_or_not_it_is_new(open_site):
    counts = table("""
        condition  area   week      cases
        flu        north  2024-W01  1200
        flu        south  2024-W01  34
        flu        total  2024-W01  1234
        flu        north  2024-W03  -
    """)
    open_site.load("counts", counts[:1])
    (report,) = open_site.load("counts", counts)
    assert report.contents == (
        'It holds 4 records from 2024-01-01 to 2024-01-15; 1 condition ("flu"); 2 areas ("north", "south"); '
        "1,234 cases in all; 1,234 in the supplied totals; 1 count blank."
    )
    assert report.contents in str(report)

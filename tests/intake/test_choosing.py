"""--where and --unless."""

import operator
import random
from datetime import date, timedelta

import pytest

import surveillance
from tests.intake.tiers import seeds, slow_but

CASES = """\
Case ID;Disease;Onset;Age;Case status;Seen on;Dose
1;flu;13/03/2024;4;Confirmed;15/03/2024;1,5
2;flu;02/04/2024;18 months;confirmed ;03/04/2024;3
3;mumps;01/02/2024;70;;02/02/2024;
4;flu;never;999;Discarded;;10
"""
GOOD = CASES.replace("never", "14/03/2024")


def test_a_row_that_is_dropped_is_not_checked(read, refusal):
    assert '"never" is not a date' in refusal(CASES, "cases")
    assert read(CASES, "cases", "case_id", where="Case status=confirmed") == ["1", "2"]
    assert read(CASES, "cases", "case_id", unless="case_status=DISCARDED") == ["1", "2", "3"]


TESTS = [
    ({"where": ["condition=mumps", "condition=measles"]}, "3"),
    ({"where": "onset_date>=2024-03-14"}, "24"),
    ({"where": "Seen on<2024-03-16"}, "13"),
    ({"where": "age<2"}, "2"),
    ({"where": {"Disease": "mumps"}}, "3"),
    ({"where": "Case status!=confirmed"}, "4"),
    ({"where": "Onset=2024-04-02"}, "2"),
    ({"unless": "age=999"}, "123"),
    ({"where": "dose>1", "unless": "dose>=10"}, "12"),
    ({"where": "area=FLU/1", "compute": {"area": "disease || '/' || case_id"}}, "1"),
]


@pytest.mark.parametrize(("options", "kept"), slow_but(TESTS, TESTS[:4]), ids=str)
def test_a_test_names_a_header_or_a_field_and_reads_it_as_the_file_writes_it(read, options, kept):
    assert read(GOOD, "cases", "case_id", **options) == list(kept)


@pytest.mark.slow
def test_a_row_that_cannot_be_tested_is_not_dropped_in_silence(refusal, warnings_of):
    assert 'row 5, onset_date: "never"' in refusal(CASES, "cases", where="onset_date>=2024-01-01")
    assert "row 6 has 2 cells" in refusal(GOOD + "5;flu\n", "cases", where="Case status=confirmed")
    assert 'Row 5 has "high"' in warnings_of(GOOD.replace(";10", ";high"), "cases", where="dose>1")


def test_a_test_that_keeps_nothing_shows_what_the_column_holds(warnings_of, refusal):
    assert '"Confirmed", "confirmed", "Discarded"' in warnings_of(GOOD, "cases", where="case status=confirmd")
    assert "leave none of its 4 rows" in refusal(GOOD, "cases", where="case status=confirmd")
    assert 'Did you mean "Case status"?' in refusal(GOOD, "cases", unless="case statos=x")


def test_a_header_beside_a_field_of_its_name(read):
    text = "onset,AREA,town\n2024-01-01,1,a\n2024-01-02,2,b\n"
    assert read(text, "cases", "area", map={"area": "town"}, where="AREA=2") == ["b"]
    assert read(text, "cases", "area", map={"area": "town"}, where="area=a") == ["a"]


def test_the_areas_of_a_wide_table_can_be_chosen(read):
    text = "year,week,North,South\n2024,1,3,x\n2024,2,4,1\n"
    assert read(text, "counts", "observed", where=["area=north", "period_start>2024-01-01"]) == [4]


@pytest.mark.slow
def test_a_column_of_weeks_is_tested_by_their_first_days(read):
    assert read("week,cases\n2024-W01,3\n2024-W02,4\n", "counts", "observed", where="week>2024-01-01") == [4]


def test_the_conditions_of_dropped_rows_do_not_become_the_sites(open_site, file):
    (report,) = open_site.load("cases", file(GOOD), where="age<10")
    assert "Left out by --where and --unless: 2." in report.notes
    assert open_site.rows("conditions", "condition") == [("flu",)]


def test_a_saved_feed_chooses_its_rows(open_site, file):
    open_site.configure('[[feed]]\nname = "lab"\nkind = "cases"\nunless = { "Case status" = ["discarded"] }')
    assert open_site.load("cases", file(CASES))[0].added == 3


@pytest.mark.slow
def test_a_cluster_test_is_not_refused_for_a_row_that_it_drops(file):
    rows = [f"2024-01-{day:02},yes" for day in range(1, 21)]
    cases = file("\n".join(["onset,confirmed", *rows, "never,no"]))
    assert surveillance.cluster("scan", cases, window=3, replicates=19, where="confirmed=yes").cases == 20


@pytest.mark.parametrize("seed", seeds(12, quick=1))
def test_random_tests_agree_with_plain_python(read, seed):
    chance = random.Random(seed)
    signs = {"<": operator.lt, ">=": operator.ge, "=": operator.eq, "!=": operator.ne}
    values = {
        "onset_date": [date(2024, 3, 13) + timedelta(days) for days in range(4)],
        "age": [1, 9, 10, None],
        "ward": ["a", "b", "c", None],
    }
    rows = [{column: chance.choice(some) for column, some in values.items()} for _ in range(60)]
    tests = [
        (column, chance.choice(["=", "!="] if column == "ward" else list(signs)), chance.choice(values[column][1:3]))
        for column in chance.sample(list(values), 2)
    ]

    def meets(row, column, sign, value):
        return row[column] is not None and signs[sign](row[column], value)

    lines = [f"{n},{row['onset_date']:%d/%m/%Y},{row['age'] or ''},{row['ward'] or ''}" for n, row in enumerate(rows)]
    where, unless = ("".join(map(str, test)) for test in tests)
    kept = read("\n".join(["case_id,onset,age,ward", *lines]), "cases", "case_id", where=where, unless=unless)
    assert kept == [str(n) for n, row in enumerate(rows) if meets(row, *tests[0]) and not meets(row, *tests[1])]

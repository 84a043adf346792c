"""--compute, and onsets that fall back on another date."""

import pytest

from surveillance.core.errors import InputError
from surveillance.intake.shape.expressions import parse_expression
from tests.intake.tiers import slow_but

CASES = "Onset,State,County code,Status\n2024-05-01,07, 003,2\n2024-05-02,12,003,2\n2024-05-03,12,,3\n"


def test_an_area_in_two_parts(read):
    compute = {"area": "state || '/' || \"County code\""}
    assert read(CASES, "cases", "area state", compute=compute) == [("07/003", "07"), ("12/003", "12"), (None, "12")]


EXPRESSIONS = [
    ("age", "status::DOUBLE / 4", [0.5, 0.5, 0.75]),
    ("sex", "CASE WHEN status IN ('2') THEN 'f' END -- a comment", ["f", "f", None]),
    ("onset_date", "onset::DATE - INTERVAL 1 DAY", ["2024-04-30", "2024-05-01", "2024-05-02"]),
    ("report_date", "strptime(replace(onset, '-', ''), '%Y%d%m')", ["2024-01-05", "2024-02-05", "2024-03-05"]),
    ("case_id", "'it''s; ' || onset[-1:]", ["it's; 1", "it's; 2", "it's; 3"]),
    ("age", "TRY(('x' || status)::INTEGER)", [None, None, None]),
]


@pytest.mark.parametrize(("field", "sql", "values"), slow_but(EXPRESSIONS, EXPRESSIONS[:2]), ids=str)
def test_numbers_dates_and_text(read, field, sql, values):
    assert read(CASES, "cases", field, compute={field: sql}, map={"area": ""}) == values


def test_a_part_of_a_date_and_a_count(read):
    text = "label,men,women\nw07-24,1,2\n"
    compute = {"year": "'20' || label[-2:]", "week": "label[2:3]", "observed": "men::INT + women::INT"}
    assert read(text, "counts", "period_start observed", compute=compute) == [("2024-02-12", 3)]


@pytest.mark.parametrize(
    "sql",
    [
        "(SELECT max(condition) FROM cases)",
        "(FROM read_text('other.csv'))",
        "state IN (SELECT 1)",
        "EXISTS (FROM cases)",
        "CASE WHEN true THEN upper((SELECT 'a')) END",
        "concat(state ORDER BY (SELECT 1))",
        "state FROM cases",
        "state WHERE false",
        "state UNION SELECT 'a'",
        "state, status",
        "state; SELECT 1",
        "state; DROP TABLE cases",
        "state) FROM cases --",
        "DISTINCT state",
        "*",
        "COLUMNS('.*')",
        "#1",
        "$1",
        "max(state)",
        "row_number() OVER ()",
        "list_transform([1], lambda x: x)",
        "current_setting('threads')",
        "getenv('HOME')",
        "getvariable('a')",
        "current_database()",
        "condition_key(state)",
        "temp.upper(state)",
        "random()",
        "now()",
        "state::TIMESTAMPTZ",
        "state::mood",
        "",
    ],
)
def test_an_expression_sees_nothing_but_its_row(memory, sql):
    with pytest.raises(InputError, match=r"^--compute area: "):
        parse_expression(memory, "area", sql, lambda _name: 0)


NO_COLUMNS = ["current_user", "rowid", "c0", "cases.state", "current_date"]


@pytest.mark.parametrize("name", slow_but(NO_COLUMNS, NO_COLUMNS[:2]))
def test_a_name_is_one_of_the_files_columns(refusal, name):
    assert f'there is no column "{name}"' in refusal(CASES, "cases", compute={"area": name})


def test_an_expression_that_fails_names_its_row(refusal):
    text = CASES.replace(",3\n", ",x\n")
    options = {"compute": {"age": "status::INTEGER"}, "map": {"area": ""}}
    assert "--compute age fails on row 4" in refusal(text, "cases", **options)
    assert "write age::DOUBLE for a number" in refusal(text, "cases", compute={"area": "status / 2"})


def test_a_field_has_one_source(refusal):
    assert "both --map and --compute" in refusal(CASES, "cases", map={"area": "state"}, compute={"area": "state"})


@pytest.mark.slow
def test_bad_rows_are_set_aside_as_the_file_had_them(open_site, file):
    text = CASES + "\nsoon,07,004,2\n2024-05-04,07,004,2,9\n"
    compute = {"area": "state || county_code", "condition": "'flu'"}
    (report,) = open_site.load("cases", file(text), compute=compute, skip_bad=True)
    assert (report.added, report.skipped) == (3, 2)
    assert report.skipped_to.read_text("utf-8-sig").splitlines()[0].endswith("reason,Onset,State,County code,Status")


ONSETS = """\
case_id,disease,Onset date,Born,Admitted,report_date
a,mumps,2023-06-01,1990-01-01,,2023-06-04
b,mumps,,1991-01-01,2023-06-03,2023-06-05
c,mumps,NA,1992-01-01,,2023-06-06
"""


def test_a_missing_onset_is_offered_the_date_that_fills_it(offered):
    assert offered(ONSETS, "cases") == [["--compute", 'onset_date=coalesce("Onset date", report_date)']]


def test_an_onset_that_falls_back_is_marked(open_site, file):
    (report,) = open_site.load(
        "cases", file(ONSETS), compute={"onset_date": "coalesce(onset_date, admitted, report_date)"}
    )
    assert open_site.rows("cases", "case_id, onset_date, onset_from") == [
        ("a", "2023-06-01", None),
        ("b", "2023-06-03", "admitted"),
        ("c", "2023-06-06", "report_date"),
    ]
    assert "1 row has no onset, and is dated by admitted. The column onset_from says so." in report.notes


@pytest.mark.slow
def test_the_mark_goes_when_the_onset_comes(open_site, file):
    compute = {"onset_date": "coalesce(onset_date, report_date)"}
    open_site.load("cases", file(ONSETS), compute=compute)
    (report,) = open_site.load("cases", file(ONSETS.replace("NA", "2023-06-02")), compute=compute)
    assert (report.replaced, report.unchanged) == (1, 2)
    assert open_site.rows("cases", "onset_from") == [("report_date",), (None,), (None,)]

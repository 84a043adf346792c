"""Strata, and totals among their parts."""

import shlex

import pytest

from tests.intake.tiers import slow_but

slow = pytest.mark.slow


def test_strata_are_stored_as_they_are_and_add_up(tables):
    report = tables.load("week,sexo,lab,cases | 2024-W01,F,a,3 | 2024-W01,M,a,1 | 2024-W01,M,b,2", stratum="Lab")
    assert tables.stored("sex, lab, observed, stratified_by") == [
        ("F", "a", 3, "lab,sex"),
        ("M", "a", 1, "lab,sex"),
        ("M", "b", 2, "lab,sex"),
    ]
    assert tables.stored("DISTINCT sexo") == [("F",), ("M",)]
    assert tables.windows("area, observed") == [("all", 6)]
    assert report.warnings == []


TOTALS = {
    "equal to its parts": ("Total,10 | 0-14,4 | 15+,6", [("0-14", 4), ("15+", 6)]),
    "beyond its parts": ("All ages,12 | 0-14,4 | 15+,6", [("0-14", 4), ("15+", 6), (None, 2)]),
    "beside a range": ("00+,9 | 0-14,<5 | 15+,6", [("0-14", None), ("15+", 6), (None, 3)]),
    "unknown": ("Total, | 0-14,4 | 15+,6", [("0-14", 4), ("15+", 6)]),
    "alone": ("All ages,7", [(None, 7)]),
    "under two names": ("Total,5 | All,5 | 0-14,4 | 15+,1", [("0-14", 4), ("15+", 1)]),
}


@slow
@pytest.mark.parametrize("total", TOTALS)
def test_a_total_leaves_only_its_remainder(tables, total):
    rows, stored = TOTALS[total]
    report = tables.load("age,cases | " + rows, set={"condition": "flu", "period_start": "2024-W01"})
    assert tables.stored("age_group, observed") == stored
    assert tables.windows("observed") == [(sum(count or 0 for _, count in stored),)]
    assert report.warnings == []


@slow
def test_strata_that_exceed_their_total_give_way_to_it(tables):
    report = tables.load("week,sex,cases | 2024-W01,both,5 | 2024-W01,F,4 | 2024-W01,M,4")
    assert tables.stored("sex, observed") == [(None, 5)]
    assert "less than the sum of its strata" in report.warnings[0]


@slow
@pytest.mark.parametrize(
    ("rows", "stored"),
    [
        ("all,all,9 | F,all,5 | M,all,4 | all,0-9,9 | F,0-9,5 | M,0-9,4", [("F", "0-9", 5), ("M", "0-9", 4)]),
        ("F,all,5 | M,all,4 | all,0-9,2 | all,10+,7", [(None, "0-9", 2), (None, "10+", 7)]),
        ("F,all,5 | M,all,4 | F,0-9,2 | F,10+,3", [("F", "0-9", 2), ("F", "10+", 3), (None, None, 4)]),
    ],
)
def test_the_margins_of_a_cross_table_are_not_added_to_it(tables, rows, stored):
    tables.load("sex,age_group,cases | " + rows, set={"condition": "flu", "period_start": "2024-W01"})
    assert tables.stored("sex, age_group, observed") == stored


@slow
@pytest.mark.parametrize(("named", "in_all"), [(7, 7), (1, 8)])
def test_a_subtype_with_its_conditions_name_is_the_total_if_it_is_large_enough(tables, named, in_all):
    tables.load(f"week,type,cases | 2024-W01,Flu,{named} | 2024-W01,A,4 | 2024-W01,B,3", stratum="type")
    assert tables.stored("sum(observed)") == [(in_all,)]


@slow
def test_all_others_are_a_part(tables):
    tables.load("week,type,cases | 2024-W01,A,4 | 2024-W01,All other types,9", stratum="type")
    assert tables.stored("sum(observed)") == [(13,)]


@slow
def test_overlapping_age_groups_are_named(tables):
    report = tables.load("week,age_group,cases | 2024-W01,0-64,9 | 2024-W01,65+,4 | 2024-W01,85+,1")
    assert '"65+" and "85+" overlap' in report.warnings[0]


REGIONS = (
    "week,region,cases | 2024-W01,a,12 | 2024-W01,b,31 | 2024-W01,{0},43"
    " | 2024-W02,a,7 | 2024-W02,b,15 | 2024-W02,{0},22"
)


def test_a_few_sums_give_a_warning_whose_flag_mends_the_load(tables):
    (warning,) = tables.load(REGIONS.format("Union")).warnings
    assert "--total region=Union" in warning
    report = tables.load(REGIONS.format("Union"), total=["region=Union"])
    assert report.warnings == []
    assert tables.stored("area, sum(observed) OVER (PARTITION BY area)", "period_start = '2024-01-01'") == [
        ("a", 12),
        ("all", 43),
        ("b", 31),
    ]


@slow
@pytest.mark.parametrize("name", ["National", "Total country", "Gesamt"])
def test_a_total_is_known_by_its_name(tables, name):
    assert tables.load(REGIONS.format(name)).warnings == []
    assert tables.stored("DISTINCT area") == [("a",), ("all",), ("b",)]


@slow
@pytest.mark.parametrize("rows", ["National,5", "National,5 | Capital,30 | North,20", "All Saints,9 | a,4 | b,4"])
def test_an_area_is_not_a_total_by_its_name_alone(tables, rows):
    report = tables.load("area,cases | " + rows, set={"condition": "flu", "period_start": "2024-W01"})
    assert (report.warnings, tables.stored("*", "area = 'all'")) == ([], [])


@slow
def test_a_small_area_that_is_called_a_total_is_kept_and_doubted(tables):
    report = tables.load("week,Total Care Clinic,Infirmary | 2024-W01,1,9")
    assert "--total 'area=Total Care Clinic'" in report.warnings[0]
    assert tables.stored("sum(observed)") == [(10,)]


@slow
def test_a_total_that_a_long_file_showed_is_known_in_a_short_one(tables):
    weeks = [f"2024-W{week},{week % 7 + 30},{week % 5 + 50},{week % 7 + week % 5 + 80}" for week in range(10, 22)]
    assert tables.load(" | ".join(["week,a,b,Union", *weeks])).warnings == []
    assert tables.load("week,a,b,Union | 2024-W22,1,2,3").warnings == []
    assert tables.stored("DISTINCT area") == [("a",), ("all",), ("b",)]


@slow
def test_a_new_stratum_that_is_the_sum_of_the_known_ones_is_doubted(tables):
    tables.load("week,sex,cases | 2024-W01,F,1 | 2024-W01,M,2")
    (warning,) = tables.load("week,sex,cases | 2024-W02,F,1 | 2024-W02,M,2 | 2024-W02,FM,3").warnings
    assert "--total sex=FM" in warning


@slow
def test_blank_areas_may_be_the_total(tables):
    (warning,) = tables.load(REGIONS.format("")).warnings
    _, flag = shlex.split(warning.partition("pass ")[2].removesuffix("."))
    tables.site.undo(1)
    assert tables.load(REGIONS.format(""), compute=dict([flag.split("=")])).warnings == []
    assert tables.stored("observed", "area = 'all'") == [(22,), (43,)]


@slow
def test_subtotals_are_left_out(tables):
    table = "week,North,n1,n2,South,s1,s2,Country | 2024-W01,3,1,2,7,3,4,10"
    tables.load(table, total={"area": ["North", "South", "Country"]})
    assert tables.stored("area, observed") == [("all", 10), ("n1", 1), ("n2", 2), ("s1", 3), ("s2", 4)]


@slow
def test_areas_that_add_up_to_twice_their_total_are_doubted(tables):
    report = tables.load("week,North,n1,n2,South,s1,s2,Total | 2024-W01,3,1,2,7,3,4,10")
    assert "well over the file's total" in report.warnings[0]
    assert ("all", 10) in tables.windows("area, observed")


@slow
def test_a_wrong_total_or_stratum_is_named(tables):
    assert 'no column "clinic"' in str(tables.refusal(REGIONS.format("c"), stratum="clinic"))
    assert '"cases" is not the area' in str(tables.refusal(REGIONS.format("c"), total="cases=4"))
    assert 'Did you mean "Union"' in tables.load(REGIONS.format("Union"), total="region=Onion").warnings[0]


BY_SEX = "week,sex,cases | 2024-W01,F,3 | 2024-W01,M,4"
LATER_FILES = {
    "the same": (BY_SEX, BY_SEX, 7),
    "one stratum corrected": (BY_SEX, "week,sex,cases | 2024-W01,F,5", 9),
    "another stratum": (BY_SEX, "week,sex,cases | 2024-W01,X,1", 8),
    "a total alone": (BY_SEX, "week,cases | 2024-W01,8", 8),
    "strata after a total": ("week,cases | 2024-W01,8", BY_SEX, 7),
    "other strata": (BY_SEX, "week,age_group,cases | 2024-W01,0-9,2 | 2024-W01,10+,4", 6),
    "a total with fewer strata": (BY_SEX, "week,sex,cases | 2024-W01,F,5 | 2024-W01,Total,5", 5),
    "what a remainder stood for": (BY_SEX + " | 2024-W01,Total,9", "week,sex,cases | 2024-W01,X,2", 9),
    "finer age groups": (
        "week,age_group,cases | 2024-W01,0-14,5 | 2024-W01,15+,1",
        "week,age_group,cases | 2024-W01,0-4,2 | 2024-W01,5-14,3 | 2024-W01,15+,1",
        6,
    ),
    "the other sex, each with its total": (
        "week,sex,age,cases | 2024-W01,F,0-9,1 | 2024-W01,F,Total,3",
        "week,sex,age,cases | 2024-W01,M,0-9,2 | 2024-W01,M,Total,4",
        7,
    ),
}


@pytest.mark.parametrize("later", slow_but(LATER_FILES, ["other strata"]))
def test_a_later_file_never_counts_a_period_twice_and_can_be_undone(tables, later):
    first, second, in_all = LATER_FILES[later]
    tables.load(first)
    before = tables.stored("* EXCLUDE (load_id)")
    report = tables.load(second)
    assert tables.stored("sum(observed)") == [(in_all,)]
    assert any("not divided in the same way" in each for each in report.warnings) == (
        later in ("a total alone", "other strata")
    )
    tables.site.undo(report.load_id)
    assert tables.stored("* EXCLUDE (load_id)") == before


def test_with_no_site_strata_are_added_up(read):
    table = "week,sex,cases\n2024-W01,F,3\n2024-W01,M,4\n2024-W02,F,<5\n2024-W02,M,1\n2024-W03,all,6\n2024-W03,F,<5"
    assert read(table, "counts", "observed at_least at_most") == [(7, None, None), (None, 1, 5), (6, None, None)]

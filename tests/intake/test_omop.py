from itertools import permutations

import pytest

from tests.sites import table

PERSON = """
    person_id  gender_concept_id  year_of_birth  month_of_birth  day_of_birth  birth_datetime
    1          8507               1998           4               9             -
    2          8532               2001           -               -             -
    3          0                  1970           -               -             1970-05-06T00:00:00
"""
PERIODS = """
    OBSERVATION_PERIOD_ID  PERSON_ID  OBSERVATION_PERIOD_START_DATE  OBSERVATION_PERIOD_END_DATE
    1                      1          2020-01-01                     2020-12-31
    2                      2          2020-01-01                     2020-03-01
    3                      2          2021-01-01                     2021-12-31
    4                      3          2020-01-01                     2099-12-31
"""
DEATH = """
    person_id  death_date  death_type_concept_id
    2          2021-02-01  32817
"""
COLUMNS = "person_id, sex, birth_date, follow_up_start, follow_up_end, len(follow_up_gaps)"
WHOLE = [
    ("1", "male", "1998-04-09", "2020-01-01", "2020-12-31", None),
    ("2", "female", "2001-01-01", "2020-01-01", "2021-02-01", 1),
    ("3", None, "1970-05-06", "2020-01-01", None, None),
]


def test_the_tables_of_persons_load_together(open_site):
    reports = open_site.load("persons", table(PERSON), table(DEATH), table(PERIODS))
    assert open_site.rows("persons", COLUMNS) == WHOLE
    assert [report.warnings for report in reports] == [[], [], []]
    assert open_site.load("persons", table(PERIODS))[0].unchanged == 3


@pytest.mark.slow
@pytest.mark.parametrize("order", list(permutations([PERSON, PERIODS, DEATH])), ids=range(6))
def test_they_load_one_by_one_in_any_order(open_site, order):
    (first,), *_ = [open_site.load("persons", table(rows)) for rows in order]
    assert open_site.rows("persons", COLUMNS) == WHOLE
    assert any("observation_period" in warning for warning in first.warnings) == (order[0] != PERIODS)


@pytest.mark.slow
def test_an_occurrence_with_no_end_lasts_a_day_and_a_column_of_names_wins(open_site):
    occurrences = table("""
        condition_occurrence_id  person_id  condition_concept_id  condition_start_date  condition_end_date  condition
        1                        1          317009                2020-02-01            -                   asthma
        2                        1          317009                2020-03-01            -                   asthma
        3                        1          317009                2020-03-01            2020-03-09          asthma
    """)
    open_site.load("episodes", occurrences)
    assert open_site.rows("episodes", "condition, end_date") == [("asthma", "2020-02-01"), ("asthma", "2020-03-09")]


@pytest.mark.slow
def test_eunomia_loads_with_no_flags(open_site, shared):
    kinds = {
        "persons": ["person", "observation_period"],
        "episodes": ["condition_era"],
        "exposures": ["drug_exposure"],
    }
    for kind, names in kinds.items():
        reports = open_site.load(kind, *(shared / "exports" / f"omop_{name}.csv" for name in names))
        assert [warning for report in reports for warning in report.warnings] == []
    figures = "count(*), count(*) FILTER (sex = 'male'), sum(follow_up_end - follow_up_start)"
    assert open_site.rows("persons", figures) == [(28, 15, 293_940)]
    assert len(open_site.rows("episodes")) == 469

    open_site.load("exposures", shared / "exports/small/same_day_exposures.csv")
    assert open_site.rows("exposures", "end_date", "person_id = '8' AND exposure = 'lisinopril'") == [("2021-11-09",)]

"""The tables that a study makes on its way from records to spells."""

from contextlib import contextmanager
from datetime import date

import pytest

from surveillance.relapse.cohort import cohort_tables
from surveillance.relapse.names import match_names
from surveillance.relapse.tallies import person_totals
from surveillance.settings import Settings
from surveillance.store import as_known, scratch
from surveillance.text.tables import plain
from tests.relapse.cohorts import put

RECORDS = {
    "persons": """
        person_id  follow_up_start  follow_up_end  ward
        a          2023-12-31       2024-01-31     east
        b          2023-12-31       -              -
        c          2023-12-31       2024-01-31     west
        d          2024-01-20       2024-01-20     east
    """,
    "episodes": """
        person_id  condition  start_date  end_date
        a          asthma     2024-01-10  2024-01-12
        a          asthma     2024-01-14  2024-01-15
        a          gout       2024-01-25  2024-01-26
        b          asthma     2023-12-01  2023-12-02
        c          asthma     2024-01-10  2024-01-12
    """,
    "exposures": """
        person_id  start_date  end_date
        a          2024-01-03  2024-01-08
        a          2024-01-08  2024-01-19
        b          2024-01-10  2024-01-10
    """,
}
STUDY = {
    "name": "study",
    "condition": "asthma",
    "exposure": "smoke",
    "stratify": "ward",
    "where": {"ward": ["east", "unknown"]},
    "induction_days": 2,
    "carryover_days": 1,
}


@pytest.fixture(scope="module")
def store():
    with scratch() as opened:
        put(opened, **RECORDS)
        yield opened


@contextmanager
def tables(store, **changes):
    settings = Settings.model_validate({"conditions": {"asthma": {"gap_days": 2}}, "study": [STUDY | changes]})
    (study,) = settings.studies
    with (
        as_known(store, settings, date(2024, 2, 10)) as snapshot,
        cohort_tables(snapshot, study, match_names(snapshot, study)) as cohort,
    ):
        yield cohort


def rows(relation, columns):
    frame = relation.frame()[columns.split()]
    return [tuple(row.values()) for row in plain(frame.sort_values(columns.split()))]


def test_candidates_are_cut_to_the_studys_dates_and_say_why_they_are_left_out(store):
    with tables(store, start="2024-01-05", left_censored="exclude") as cohort:
        assert rows(cohort.candidates, "person_number person_id entry_date exit_date by_0 left_out") == [
            (1, "a", "2024-01-04", "2024-01-31", "east", None),
            (2, "b", "2024-01-04", "2024-02-10", "unknown", "left_censored"),
            (3, "c", "2024-01-04", "2024-01-31", "west", "filtered_out"),
            (4, "d", "2024-01-20", "2024-01-20", "east", "not_followed"),
        ]


def test_only_those_in_the_study_have_a_stratum_and_records(store):
    with tables(store) as cohort:
        assert rows(cohort.strata, "stratum by_0") == [(1, "east"), (2, "unknown")]
        assert rows(cohort.persons, "person_id stratum") == [(1, 1), (2, 2)]
        assert rows(cohort.episode_records, "person_id start_date") == [
            (1, "2024-01-10"),
            (1, "2024-01-14"),
            (2, "2023-12-01"),
        ]


def test_an_effect_is_a_whole_course_shifted_and_a_dose_shorter_than_induction_has_none(store):
    with tables(store) as cohort:
        of_nobody, *effects = rows(cohort.effects, "person_id start_date end_date")
    assert effects == [(1, "2024-01-05", "2024-01-20")]
    assert of_nobody[1] == of_nobody[2]


def test_a_spell_has_its_days_exposed_and_the_length_of_the_episode_that_ends_it(store):
    columns = "person_id episode_order days exposed_days starts_exposed event exposed_event episode_length"
    with tables(store) as cohort:
        assert rows(cohort.spells, columns) == [
            (1, 0, 10, 5, False, True, True, 5),
            (1, 1, 14, 3, True, False, False, None),
            (2, 1, 41, 0, False, False, False, None),
        ]


def test_a_persons_totals_are_by_order_for_relapses_and_for_all(store):
    columns = "person_id episode_set rate_exposed_events rate_exposed_at_risk risk_unexposed_events"
    with tables(store) as cohort:
        totals = rows(person_totals(store, cohort), columns)
    assert totals[:4] == [(1, -2, 1, 8, 1), (1, -1, 0, 3, 0), (1, 0, 1, 5, 1), (1, 1, 0, 3, 0)]


def test_no_table_outlasts_its_study(store):
    def temporary_tables():
        return store.duckdb.execute("SELECT table_name FROM duckdb_tables() WHERE temporary").fetchall()

    with tables(store):
        assert temporary_tables()
    assert not temporary_tables()

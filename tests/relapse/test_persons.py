"""The columns by which a study chooses, splits and adjusts: age, birth cohort, and the user's own."""

from datetime import date

import numpy as np
import pandas as pd
import pytest

from surveillance.core.errors import InputError
from surveillance.core.options import parse
from surveillance.relapse import write_report
from surveillance.relapse.choosing import is_chosen
from surveillance.relapse.columns import Columns
from surveillance.relapse.persons import described
from surveillance.settings.study import Study
from surveillance.store import scratch
from tests.relapse.cohorts import limits, put, row, switching_cohort, thesis_cohort
from tests.tiny import answer

PERSONS = """
    person_id  follow_up_start  birth_date  sex  fev   hospital  smoker
    a          2024-03-01       2006-03-01  F    61.5  1         yes
    b          2024-03-01       2006-03-02  m    80    2         no
    c          2024-03-01       1959-12-31  -    -     10        -
    d          2024-03-01       -           f    45    2         1
"""


@pytest.fixture(scope="module")
def store():
    with scratch() as opened:
        put(opened, persons=PERSONS)
        yield opened


def settings(**options):
    return parse(Study, {"name": "a", "condition": "b", "exposure": "c"} | options, "study")


def made(store, columns, **options):
    return answer(described(store, store.table("persons"), settings(**options)), f"person_id, {columns}")


def test_age_is_in_completed_years_at_entry(store):
    assert made(store, "age, age_group, birth_cohort", age_bands=[0, 18, 65], birth_cohort_years=10) == [
        ("a", 18, "18-64", "2000-2009"),
        ("b", 17, "0-17", "2000-2009"),
        ("c", 64, "18-64", "1950-1959"),
        ("d", None, None, None),
    ]


def test_age_is_on_the_studys_first_day_for_those_who_entered_before(store):
    found = made(store, "age_group, birth_cohort", age_bands=[18, 65], birth_cohort_years=1, start=date(2024, 12, 31))
    assert found[1:3] == [("b", "18-64", "2006"), ("c", "65+", "1959")]


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({"where": "sex=f"}, "ad"),
        ({"where": ["sex=f", "sex=m", "fev>=60"]}, "ab"),
        ({"where": ["age<18"]}, "b"),
        ({"where": ["birth_date<2000-01-01"]}, "c"),
        ({"where": ["smoker"]}, "ad"),
        ({"where": ["age_group=0-17"], "age_bands": [0, 18]}, "b"),
        ({"unless": ["sex=f", "fev>70"]}, "c"),
        ({"where": {"sex": ["m", "unknown"]}}, "bc"),
        ({"where": {"hospital": 2}, "unless": {"Sex": "M"}}, "d"),
    ],
)
def test_persons_are_chosen_by_tests_or_by_a_table(store, options, kept):
    study = settings(**options)
    found = answer(described(store, store.table("persons"), study), f"person_id, {is_chosen(Columns(store, study))}")
    assert "".join(person for person, is_kept in found if is_kept) == kept


def test_whole_numbers_are_categories_unless_they_are_ages_or_said_to_be_continuous(store):
    def continuous(**options):
        adjust = ["age", "fev", "hospital", "sex"]
        columns = Columns(store, settings(adjust=adjust, **options))
        return [name for name in adjust if columns.to_adjust_for(name).is_continuous]

    assert continuous() == ["age", "fev"]
    assert continuous(continuous="Hospital") == ["age", "fev", "hospital"]
    with pytest.raises(InputError, match="not all its values are numbers"):
        continuous(continuous="sex")


def test_a_column_that_needs_a_setting_says_which(store):
    with pytest.raises(InputError, match="set birth_cohort_years = 10"):
        Columns(store, settings()).named("birth_cohort")


def test_age_groups_with_no_birth_date_are_refused_rather_than_all_unknown(study):
    with pytest.raises(InputError, match="birth_date, which no person has"):
        study(thesis_cohort([1], [1], persons=2), age_bands=[0, 18], stratify="age_group")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"adjust": "sex", "exposure": None}, "adjust needs an exposure"),
        ({"adjust": ["sex", "SEX"]}, "twice"),
        ({"continuous": "fev"}, "not in adjust"),
        ({"age_bands": [18, 0]}, "rising order"),
        ({"birth_cohort_years": 0}, "birth_cohort_years"),
        ({"unless": "age>old"}, "neither a number nor a date"),
    ],
)
def test_settings_that_make_no_sense_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        settings(**options)


@pytest.mark.slow
def test_age_groups_serve_as_strata_as_adjusters_and_in_the_polish(study, tmp_path):
    records, _ = switching_cohort(300, 0.6, np.random.default_rng(3))
    persons = records["persons"]
    ages, labels = np.resize([2, 7, 40], 300), ["0-4", "5-14", "15+"]
    persons["birth_date"] = persons["follow_up_start"] - pd.to_timedelta(366 * ages, unit="D")
    persons["band"] = np.resize(labels, 300)

    result = study(records, age_bands=[0, 5, 15], stratify="age_group", adjust="age_group", unless="ward=east")
    loaded = study(records, stratify="band", adjust="band", unless="ward=east").indicators
    assert result.lookup.strata("age_group") == result.polishes["age_group", "rate"].strata == labels
    for measure in ("hazard_ratio_pwp_gap", "rate_ratio"):
        ours = row(result.indicators, measure, by="age_group")
        assert limits(ours) == pytest.approx(limits(row(loaded, measure, by="band")))
    assert "Persons whose ward is east are left out." in write_report(result, tmp_path).read_text()

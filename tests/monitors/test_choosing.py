"""What a monitor counts: `where`, `unless` and `age_bands`."""

import shutil
from collections import Counter

import numpy as np
import pandas as pd
import pytest

from surveillance.core.errors import SettingError
from tests.monitors.nights import AS_OF, assessed, latest, mondays, notes
from tests.records import MONITOR, line_list, monday
from tests.sites import TrialSite

RANDOM = np.random.default_rng(4)
REGIONS = {"a": "north", "b": "north", "c": "south"}
CASES = pd.DataFrame(
    {
        "condition": "flu",
        "onset_date": mondays(1)[0],
        "area": RANDOM.choice(list(REGIONS), 200),
        "age": RANDOM.choice([0, 4.9, 5, 14, 15, 80, np.nan], 200),
        "classification": RANDOM.choice(["Confirmed", "discarded", "o'clock", ""], 200),
    }
)


@pytest.fixture(scope="module")
def district(empty_site, tmp_path_factory):
    site = TrialSite(shutil.copytree(empty_site, tmp_path_factory.mktemp("choosing") / "site"))
    site.given(cases=CASES, areas=pd.DataFrame({"area": list(REGIONS), "region": list(REGIONS.values())}))
    return site


@pytest.mark.slow
@pytest.mark.parametrize(
    ("settings", "is_kept"),
    [
        ({"where": ["age<15"]}, lambda case: case.age < 15),
        (
            {"unless": ["age>=15", "classification=DISCARDED"]},
            lambda case: not (case.age >= 15 or case.classification == "discarded"),
        ),
        (
            {"where": {"classification": ["confirmed", "o'clock"]}},
            lambda case: case.classification in ("Confirmed", "o'clock"),
        ),
        ({"where": ["classification=' OR true --"]}, lambda case: False),
        ({"unless": ["no_file_has_it=yet"]}, lambda case: True),
    ],
)
def test_the_total_is_of_the_cases_that_are_kept(district, settings, is_kept):
    assert latest(district, "observed", expected=1, **settings)["all"] == sum(map(is_kept, CASES.itertuples()))


def test_a_criterion_on_an_areas_column_leaves_the_other_areas_out(district):
    counted = Counter(CASES["area"])
    found = latest(district, "observed", expected=1, where=["region=north"])
    assert found == {"a": counted["a"], "b": counted["b"], "all": counted["a"] + counted["b"]}


def test_age_bands_make_the_series(district):
    bands = Counter(
        "unknown" if np.isnan(age) else "0-4" if age < 5 else "5-14" if age < 15 else "15+" for age in CASES["age"]
    )
    assert latest(district, "observed", expected=1, by=["age_group"], age_bands=[0, 5, 15]) == {**bands, "all": 200}


def test_an_unless_on_a_column_that_nothing_has_is_noted(district):
    (note,) = notes(assessed(district, expected=1, unless=["clasification=discarded"])[0])
    assert note.endswith('leaves none out by it. Did you mean "classification"?')


def test_a_where_on_a_column_that_nothing_has_is_a_wrong_setting(district):
    with pytest.raises(SettingError, match=r'no record has a column "clasification"\. Did you mean "classification"'):
        latest(district, "observed", where=["clasification=confirmed"])


def test_a_supplied_total_does_not_bring_back_an_area_that_is_left_out(site):
    week = {"condition": "flu", "period": "week", "period_start": mondays(1)[0]}
    site.given(counts=pd.DataFrame({"area": ["a", "b", "all"], "observed": [1, 20, 30], **week}))
    assert latest(site, "observed", as_of=AS_OF, expected=1, unless=["area=b"]) == {"a": 1, "all": 1}


def test_a_condition_of_which_no_case_is_kept_has_zeros_and_stops_no_other(site):
    onsets = mondays(12)
    site.given(cases=pd.DataFrame({"condition": ["flu", "mumps"] * 6, "sex": ["f", "m"] * 6, "onset_date": onsets}))
    signals = assessed(site, where=["sex=f"], methods=["poisson"], expected=1)[1]
    assert signals.groupby("condition")["observed"].agg(list).to_dict() == {"flu": [1, 0, 1, 0], "mumps": [0] * 4}


@pytest.mark.slow
def test_rows_that_are_not_cases_raise_nothing_until_they_are_confirmed(site):
    site.configure("[bulletin]\ncharts = 0\n" + MONITOR + 'unless = ["classification=not a case"]')
    classes = ["confirmed", None, *["Not a case"] * 15]
    site.given(cases=line_list(1, 16, classification=classes))
    assert site.run(monday(2)).headline == "all clear"
    site.given(cases=line_list(1, 16, classification=[*classes[:9], *["confirmed"] * 8]))
    assert site.run(monday(2)).headline == "action on flu (new)"
    assert len(site.cases(1)) == 9

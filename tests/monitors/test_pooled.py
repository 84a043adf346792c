"""The standardised and person_time baselines, whose rates are pooled over all areas."""

from collections import Counter
from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from tests.monitors.nights import AS_OF, assessed, latest, line_list, mondays, weekly_counts


@pytest.mark.slow
def test_each_area_is_standardised_by_its_own_population(site):
    site.given(
        counts=weekly_counts(small=[1] * 20 + [8], large=[100] * 20 + [108]),
        populations="area year population\n large 2020 100000\n small 2020 1000",
    )
    assert latest(site, "expected", baseline="standardised") == pytest.approx({"small": 1, "large": 100, "all": 101})
    assert latest(site, "level", baseline="standardised") == {"small": "alert", "large": "none", "all": "none"}


@pytest.mark.slow
def test_the_latest_population_is_used_and_an_area_without_one_is_not_assessed(site):
    site.given(
        counts=weekly_counts(a=[10] * 60, b=[5] * 60),
        populations="area year population\n a 2022 1000\n a 2024 3000\n a 2025 9000",
    )
    reference = (date(2023, 1, 1), date(2023, 12, 24))
    assert latest(site, "expected", baseline="standardised", reference=reference)["a"] == pytest.approx(30)
    assert "needs the area's population" in latest(site, "reason", baseline="standardised")["b"]


@pytest.mark.slow
def test_a_past_outbreak_does_not_raise_the_reference_rates(site):
    site.given(
        counts=weekly_counts(a=[2] * 40 + [90, 200, 60] + [2] * 20 + [9]),
        populations="area year population\n a 2020 10",
    )
    assert latest(site, "expected", baseline="standardised")["a"] == pytest.approx(2)
    assert latest(site, "level", baseline="standardised")["a"] == "alert"


@pytest.mark.slow
def test_a_condition_never_seen_has_a_floor(site):
    site.given(counts=weekly_counts(a=[0] * 50 + [6]), populations="area year population\n a 2020 10")
    assert latest(site, "expected", baseline="standardised")["a"] == 0.5 / 50


@pytest.mark.slow
def test_pooled_baselines_allow_for_dispersion(site):
    site.given(counts=weekly_counts(a=[2, 18] * 40), populations="area year population\n a 2020 10")
    assert latest(site, "level", baseline="standardised")["a"] == "none"
    assert latest(site, "level", baseline="standardised", dispersion=False)["a"] == "alert"


@pytest.mark.slow
@pytest.mark.parametrize("age_column", ["age", "age_group"])
def test_standardised_agrees_with_a_plain_twin(site, age_column):
    rng = np.random.default_rng(8)
    groups = {"<15": (0, 15), "15-64": (15, 65), "65+": (65, 99)}
    people = {(area, sex, group): int(rng.integers(100, 5000)) for area in "abc" for sex in "fm" for group in groups}
    cases = line_list([20] * 30)
    drawn = [list(people)[each] for each in rng.integers(0, len(people), len(cases))]
    unplaced = rng.random(len(cases)) < 0.1
    cases["area"], cases["sex"], cases["age_group"] = zip(*drawn, strict=True)
    cases["age"] = [rng.integers(*groups[group]) for _, _, group in drawn]
    cases.loc[unplaced, "sex"] = None
    strata = pd.DataFrame(
        [(*key, size) for key, size in people.items()], columns=["area", "sex", "age_group", "population"]
    )
    totals = strata.groupby("area", as_index=False)["population"].sum()
    site.given(
        cases=cases[["condition", "onset_date", "area", "sex", age_column]],
        populations=pd.concat([strata, totals]).assign(year=2023),
    )

    past = Counter(None if lost else key[1:] for key, lost in zip(drawn[:-20], unplaced, strict=False))
    expected = Counter()
    for (area, *stratum), size in people.items():
        everywhere = sum(people[other, *stratum] for other in "abc")
        expected[area] += size * (past[tuple(stratum)] / everywhere + past[None] / sum(people.values())) / 29
    assert latest(site, "expected", baseline="standardised") == pytest.approx({**expected, "all": 20})


def random_cohort(rng, persons):
    people, episodes = [], []
    for person in range(persons):
        entry = AS_OF - timedelta(int(rng.integers(1, 400)))
        leaves = entry + timedelta(int(rng.integers(1, 600)))
        people.append((str(person), entry, leaves if leaves < AS_OF else None, "ab"[person % 2]))
        if (returns := leaves + timedelta(10 + person)) < AS_OF:
            people.append((str(person), returns, None, "ab"[person % 2]))
        day = entry - timedelta(20)
        while (day := day + timedelta(int(rng.integers(2, 120)))) < AS_OF:
            episodes.append((str(person), "asthma", day, day := day + timedelta(int(rng.integers(0, 9)))))
    return (
        pd.DataFrame(people, columns=["person_id", "follow_up_start", "follow_up_end", "area"]),
        pd.DataFrame(episodes, columns=["person_id", "condition", "start_date", "end_date"]),
    )


@pytest.mark.slow
def test_person_time_agrees_with_a_twin_that_counts_day_by_day(site):
    persons, episodes = random_cohort(np.random.default_rng(9), 200)
    site.given(persons=persons, episodes=episodes)
    site.run(AS_OF, email=False)
    monday = mondays(1)[0].item()
    past_days, past_events, days, events = Counter(), Counter(), Counter(), Counter()
    for person, order, start, end, event in site.rows(
        "time_at_risk", "person_id, episode_order, risk_start, risk_end, event"
    ):
        area, start, end = "ab"[int(person) % 2], date.fromisoformat(start), date.fromisoformat(end)
        for day in (start + timedelta(n + 1) for n in range((end - start).days)):
            if day < monday:
                past_days[order] += 1
                past_events[order] += event and day == end
            elif day < AS_OF:
                days[area, order] += 1
                events[area] += event and day == end
    crude = past_events.total() / past_days.total()
    expected = Counter()
    for (area, order), at_risk in days.items():
        expected[area] += at_risk * (past_events[order] / past_days[order] if past_days[order] else crude)

    assert latest(site, "expected", baseline="person_time") == pytest.approx({**expected, "all": expected.total()})
    assert latest(site, "observed", baseline="person_time") == {**events, "all": events.total()}


@pytest.mark.parametrize(("newcomers", "level"), [(400, "none"), (0, "alert")])
def test_more_relapses_signal_unless_more_people_are_at_risk(site, newcomers, level):
    """100 persons have 5 episodes a week between them. In the last week there are 25."""
    starts = [*np.repeat(mondays(41)[:-1], 5), *np.repeat(mondays(1), 25)]
    entries = [mondays(42)[0]] * 100 + [mondays(1)[0] - 1] * newcomers
    site.given(
        persons=pd.DataFrame({"person_id": range(len(entries)), "follow_up_start": entries}),
        episodes=pd.DataFrame({"person_id": np.arange(len(starts)) % 100, "condition": "asthma", "start_date": starts}),
    )
    assessment, signals = assessed(site, last=1, baseline="person_time", methods="poisson")
    assert (assessment.baseline, signals["observed"].tolist(), signals["level"].tolist()) == (
        "person_time",
        [25],
        [level],
    )


def test_person_time_with_nobody_at_risk_is_not_assessed(site):
    site.given(episodes="person_id condition start_date\n 1 asthma 2024-05-28")
    assert latest(site, "level", baseline="person_time") == {"all": "not_assessed"}


@pytest.mark.slow
def test_populations_are_split_by_the_same_columns_as_the_cases(site):
    site.given(
        cases=pd.concat([line_list([4] * 20, area="a", sex="f"), line_list([2] * 20, area="b", sex="f")]),
        populations="area year sex population\n a 2020 f 100\n a 2020 m 500\n b 2020 f 200",
    )
    expected = latest(site, "expected", baseline="standardised", by=["area", "sex"])
    assert expected == pytest.approx({"a / f": 2, "b / f": 4, "all": 6})


@pytest.mark.slow
def test_the_model_takes_each_areas_population_as_its_offset(site):
    site.given(
        counts=weekly_counts(a=[10] * 22 + [30] * 22, b=[10] * 44),
        populations="area year population\n a 2023 1000\n a 2024 3000\n b 2023 1000",
    )
    expected = latest(site, "expected", model={"population": True}, as_of=date(2024, 1, 8))
    assert expected == pytest.approx({"a": 30, "b": 10, "all": 40}, rel=0.03)


def test_overlapping_groups_and_totals_count_nobody_twice(site):
    """Everybody has the same risk, and the old town is over 85."""
    site.given(
        cases=pd.concat(
            line_list([10] * 20, area=area, age_group=group) for area, group in [("old", "85+"), ("young", "70-74")]
        ),
        populations="""
            area   year  age_group  population
            old    2020  65+        1000
            old    2020  85+        1000
            old    2020  Total      1000
            young  2020  65+        1000
            young  2020  85+        0
        """,
    )
    assert latest(site, "expected", baseline="standardised") == pytest.approx({"old": 10, "young": 10, "all": 20})


NATION = """
    condition  sex  age_group  rate
    cancer     F    0-64       100
    cancer     F    65+        1000
    cancer     M    0-64       200
    cancer     M    65+        3000
"""
TOWN = """
    area  year  sex  age_group  population
    town  2020  f    0-14       1000
    town  2020  f    15-64      3000
    town  2020  f    65+        500
    town  2020  m    0-64       4000
    town  2020  m    65+        100
    farm  2020  x    0-64       10
"""


@pytest.mark.slow
def test_a_nations_rates_on_a_towns_population_give_its_smr_with_no_history(site):
    counts = "condition area year observed\n cancer town 2023 31\n cancer farm 2023 1\n gout town 2023 9"
    site.given(counts=counts, populations=TOWN, reference_rates=NATION)
    signals = assessed(site, last=1, baseline="standardised", methods="texas")[1].set_index(["condition", "area"])

    expected = (4000 * 100 + 500 * 1000 + 4000 * 200 + 100 * 3000) / 100_000
    town = signals.loc["cancer", "town"]
    assert (town["expected"], town["statistic"], town["level"]) == (expected, pytest.approx(31 / expected), "alert")
    # A stratum with no rate must not pass for one with no risk, and other conditions are pooled as ever.
    assert list(signals.loc[[("cancer", "farm"), ("gout", "town")], "level"]) == ["not_assessed"] * 2


@pytest.mark.slow
def test_reference_rates_are_shared_out_by_days_and_give_way_to_a_reference_span(site):
    site.given(counts=weekly_counts("cancer", town=[2] * 30), populations=TOWN, reference_rates=NATION)
    assert latest(site, "expected", baseline="standardised")["town"] == pytest.approx(20 * 7 / 366)
    own_past = (date(2023, 1, 1), date(2024, 3, 1))
    assert latest(site, "expected", baseline="standardised", reference=own_past)["town"] == pytest.approx(2)


@pytest.mark.slow
def test_reference_rates_give_the_verdicts_that_their_expected_counts_would_if_supplied(site):
    site.given(counts=weekly_counts("cancer", town=[0, 0, 0, 4] * 10 + [3]), populations=TOWN, reference_rates=NATION)
    outside = assessed(site, baseline="standardised", methods="texas")[1].query("area == 'town'")
    fixed = assessed(site, expected=20 * 7 / 366, methods="texas")[1].query("area == 'town'")
    assert sorted(outside["p_value"]) == pytest.approx(sorted(fixed["p_value"]), abs=0)
    assert sorted(outside["level"]) == sorted(fixed["level"]) == ["action"] * 2 + ["none"] * 2

import numpy as np
import pytest

from surveillance.methods.shortfall import HISTORY, shortfalls

WEEKS_AGO = np.arange(HISTORY)


def areas(*means, seed=0):
    means = np.array([np.broadcast_to(mean, HISTORY) for mean in means])
    return np.random.default_rng(seed).poisson(means).astype(float)


def named(records):
    return np.flatnonzero(shortfalls(records).weeks).tolist()


@pytest.mark.parametrize("weeks", [3, 6, 11, 24])
def test_a_busy_area_that_stops_is_named_for_months_and_a_sparse_one_is_not(weeks):
    records = areas(7, 7, 3 / 52)
    records[[0, 2], :weeks] = 0
    found = shortfalls(records)
    assert (found.weeks > 0).tolist() == [True, False, False]
    assert found.weeks[0] == pytest.approx(weeks, abs=1)
    assert found.weekly[0] == pytest.approx(7, rel=0.45)


def test_an_area_that_thins_is_named_even_beside_a_sparse_one():
    assert named(areas(np.where(WEEKS_AGO < 4, 6, 40), 0.2)) == [0]


def test_a_stop_in_the_season_is_named_though_most_weeks_have_no_case():
    season = np.where(WEEKS_AGO % 52 < 12, 50, 0.1)
    assert named(areas(season * (WEEKS_AGO >= 2), season, season)) == [0]


INNOCENT = {
    "a holiday everywhere": [np.where(WEEKS_AGO < 2, 5, 50)] * 3,
    "an outbreak elsewhere": [7, 7, np.where(WEEKS_AGO < 3, 300, 7)],
    "its own outbreak has ended": [np.where((WEEKS_AGO >= 3) & (WEEKS_AGO < 12), 60, 2), 7, 7],
    "it closes every summer": [30 * (WEEKS_AGO % 52 >= 3), 30, 30],
    "it sends every fourth week": [120 * (WEEKS_AGO % 4 == 3), 30, 30],
}


@pytest.mark.parametrize("means", INNOCENT.values(), ids=INNOCENT)
def test_what_is_no_senders_fault_is_not_named(means):
    assert [named(areas(*means, seed=seed)) for seed in range(5)] == [[]] * 5


def test_an_area_needs_a_habit():
    records = areas(50, 50)
    records[0, :2], records[0, 5:] = 0, np.nan
    assert named(records) == []


def test_chance_seldom_names_one_of_many_areas():
    means = np.geomspace(0.1, 100, 200)
    assert sum(bool(named(areas(*means, seed=seed))) for seed in range(40)) <= 1

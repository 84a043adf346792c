"""Finding totals by arithmetic."""

import numpy as np
import pytest

from surveillance.intake.counts.sums import Sum, find_sums


def sums_in(*columns):
    counts = np.column_stack(columns).astype(float)
    return sorted(find_sums(counts, np.ones(counts.shape, dtype=bool)), key=lambda found: found.column)


def poisson(periods, *means, seed=0):
    return np.random.default_rng(seed).poisson(means, (periods, len(means))).T


def test_a_sum_is_certain_only_with_enough_periods():
    for periods, is_certain in ((2, False), (12, True)):
        a, b = poisson(periods, 10, 30)
        assert sums_in(a, a + b, b) == [Sum(1, of_all_others=True, is_certain=is_certain)]


def test_a_few_small_numbers_show_nothing():
    assert sums_in([1, 2], [2, 0], [3, 2]) == []


def test_columns_in_proportion_are_never_certain():
    (base,) = poisson(100, 50)
    assert [found.is_certain for found in sums_in(base, 2 * base, 3 * base)] == [False]


def test_a_total_that_holds_a_few_more_is_doubted():
    a, b, c, unplaced = poisson(20, 100, 200, 50, 3)
    assert sums_in(a, b, c, a + b + c + unplaced) == [Sum(3, of_all_others=True, is_certain=False)]


def test_a_withheld_count_neither_proves_nor_disproves():
    a, b = poisson(20, 10, 30)
    assert sums_in(np.where(a < 8, np.nan, a), b, a + b) == [Sum(2, of_all_others=True, is_certain=True)]


def test_regions_are_found_beside_their_districts_in_a_few_periods():
    districts = poisson(10, *[100] * 20)
    north, south = districts[:10], districts[10:]
    found = sums_in(districts.sum(0), north.sum(0), *north, *south, south.sum(0))
    assert found == [Sum(0, True, True), Sum(1, False, True), Sum(22, False, True)]


def test_regions_are_found_anywhere_in_many_periods():
    a, b, c, d = poisson(30, 20, 30, 40, 50)
    assert sums_in(a + c, b + d, a, b, c, d)[:2] == [Sum(0, False, True), Sum(1, False, True)]


@pytest.mark.parametrize(("periods", "areas", "mean"), [(1, 3, 5), (2, 3, 20), (4, 3, 2), (10, 5, 1), (52, 16, 0.2)])
def test_independent_areas_are_rarely_doubted_and_never_taken_for_totals(periods, areas, mean):
    """The worst case: one area is expected to have as many as all the others."""
    means = [mean] * (areas - 1) + [mean * (areas - 1)]
    found = [sums_in(*poisson(periods, *means, seed=seed)) for seed in range(200)]
    assert sum(map(bool, found)) <= 4
    assert not any(each.is_certain for sums in found for each in sums)

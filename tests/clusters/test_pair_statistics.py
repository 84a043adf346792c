import math
from itertools import combinations

import numpy as np
import pytest

from surveillance.methods.clusters import shuffling, space
from surveillance.methods.clusters.knox import knox
from surveillance.methods.clusters.mantel import mantel
from surveillance.methods.clusters.nearest import cuzick_edwards, jacquez
from surveillance.methods.clusters.outcome import Draws, NullDistribution
from surveillance.methods.clusters.space import Points
from tests.clusters import twins

SEEDS = range(4)


def agrees(outcome, twin):
    assert (outcome.statistic, outcome.expected, outcome.p_value) == pytest.approx(twin, abs=1e-9)
    assert outcome.p_method == "exact"


def knox_twin(points, distance, days):
    close = twins.pairs_within(points, distance)
    return lambda dates: sum(abs(dates[i] - dates[j]) <= days for i, j in close)


@pytest.mark.parametrize("seed", SEEDS)
def test_knox_agrees_with_enumeration(seed):
    points, dates = twins.random_cases(seed, 7)
    agrees(knox(Points(points), dates, 3, 4, Draws())[0], twins.exact_p(knox_twin(points, 3, 4), dates))


@pytest.mark.parametrize("seed", SEEDS)
def test_mantel_agrees_with_enumeration(seed):
    points, dates = twins.random_cases(seed, 6)
    pairs = list(combinations(range(6), 2))
    apart = [math.dist(points[i], points[j]) for i, j in pairs]
    twin = twins.exact_p(lambda days: np.corrcoef(apart, [abs(days[i] - days[j]) for i, j in pairs])[0, 1], dates)
    agrees(mantel(Points(points), dates, Draws()), twin)


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("seed", SEEDS)
def test_jacquez_agrees_with_enumeration_ties_included(seed, k):
    points, dates = twins.random_cases(seed, 6, side=4, days=6)
    in_space = twins.nearest_pairs(points, k)
    twin = twins.exact_p(lambda days: len(in_space & twins.nearest_pairs([[day] for day in days], k)), dates)
    agrees(jacquez(Points(points), dates, k, Draws()), twin)


@pytest.mark.parametrize("seed", SEEDS)
def test_cuzick_edwards_agrees_with_enumeration(seed):
    points, _ = twins.random_cases(seed, 12)
    neighbours = twins.nearest_pairs(points, 2)
    counts = [sum(i in cases and j in cases for i, j in neighbours) for cases in combinations(range(12), 5)]
    twin = counts[0], np.mean(counts), np.mean(np.array(counts) >= counts[0])
    agrees(cuzick_edwards(Points(points), np.arange(12) < 5, 2, Draws()), twin)


def test_random_shuffles_have_the_exact_distribution(monkeypatch):
    points, dates = twins.random_cases(5, 8)
    monkeypatch.setattr(shuffling, "_BYTES_IN_A_BATCH", 100_000)  # several batches
    _, mean, p_value = twins.exact_p(knox_twin(points, 3, 4), dates)
    outcome, _ = knox(Points(points), dates, 3, 4, Draws(replicates=49_999))
    assert (outcome.p_method, outcome.null.values.size) == ("permutation", 49_999)
    assert outcome.p_value == pytest.approx(p_value, abs=0.007)
    assert outcome.null.values.mean() == pytest.approx(mean, abs=0.02)


def test_knox_with_factors_counts_exposed_pairs_and_expects_their_mean():
    points, dates = twins.random_cases(1, 80, side=20, days=60)
    exposed = np.arange(80) % 3 > 0
    outcome, _ = knox(Points(points), dates, 5, 10, Draws(replicates=19_999), exposed)
    assert outcome.statistic == knox_twin(points[exposed], 5, 10)(dates[exposed])
    assert outcome.figures["exposed_pairs"] == 53 * 52 // 2
    assert outcome.expected == pytest.approx(outcome.null.values.mean(), rel=0.005)


def test_knox_spans_more_days_than_sixteen_bits_hold():
    points, dates = twins.random_cases(2, 40, days=90_000)
    assert knox(Points(points), dates, 2, 40_000, Draws())[0].statistic == knox_twin(points, 2, 40_000)(dates)


def test_small_blocks_of_pairs_change_nothing(monkeypatch):
    points, dates = twins.random_cases(3, 150, side=12, days=50)

    def outcomes():
        place, draws = Points(points), Draws(replicates=99)
        found = knox(place, dates, 3, 5, draws)[0], mantel(place, dates, draws), jacquez(place, dates, 3, draws)
        return [figure for each in found for figure in (each.statistic, each.expected, *each.null.values)]

    whole = outcomes()
    monkeypatch.setattr(space, "_PAIRS_IN_A_BLOCK", 200)
    assert outcomes() == pytest.approx(whole)


@pytest.mark.parametrize(("longitude", "latitude"), [(10, 50), (180, 0), (0, 87)])
def test_longitude_and_latitude_give_great_circle_kilometres(longitude, latitude):
    degrees = np.random.default_rng(1).uniform(-2, 2, (60, 2)) + np.array([longitude, latitude])
    degrees[:, 0] = (degrees[:, 0] + 180) % 360 - 180
    points = Points(degrees, geographic=True)
    ((first, second),) = points.pairs_within(100)
    assert sorted(zip(first, second, strict=True)) == twins.pairs_within(degrees, 100, twins.haversine)
    assert points.distances(first, second) == pytest.approx(list(map(twins.haversine, degrees[first], degrees[second])))


def test_a_limit_is_inclusive_despite_rounding():
    ((first, _),) = Points(np.array([[0.1, 0], [0.4, 0], [0.7001, 0]])).pairs_within(0.3)
    assert first.size == 1


def test_a_monte_carlo_p_value_counts_the_observed_value_and_ties():
    assert NullDistribution(3, np.array([1.0, 3, 4, 2]), "permutation").tail(3) == 3 / 5
    assert NullDistribution(9, np.array([1.0, 3, 4, 2]), "permutation").tail(9) == 1 / 5

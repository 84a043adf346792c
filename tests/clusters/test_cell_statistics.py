from itertools import combinations, permutations, product

import numpy as np
import pytest

from surveillance.methods.clusters.cells import Adjacency
from surveillance.methods.clusters.grimson import grimson, mark, moments
from surveillance.methods.clusters.moran import moran
from surveillance.methods.clusters.outcome import Draws


def random_map(seed, cells):
    return Adjacency.of_pairs(cells, *np.random.default_rng(seed).integers(cells, size=(2, 2 * cells)))


def pairs(adjacency):
    return sorted(tuple(sorted(pair)) for pair in zip(adjacency.first, adjacency.second, strict=True))


@pytest.mark.parametrize(
    ("marked", "count", "p_value"),
    [((0, 1, 5, 9), 1, 0.745454), ((0, 1, 2, 9), 2, 0.236364), ((3, 4, 5, 6), 3, 0.018182)],
)
def test_four_marks_on_a_line_of_twelve(marked, count, p_value):
    outcome = grimson(np.isin(np.arange(12), marked), Adjacency.line(12), Draws())
    found = outcome.statistic, outcome.expected, outcome.figures["variance"], outcome.p_value
    assert found == pytest.approx((count, 1, 0.545454, p_value), abs=1e-6)


@pytest.mark.parametrize(("seed", "layers"), list(product(range(3), [1, 2])))
def test_grimson_s_moments_agree_with_enumeration(seed, layers):
    adjacency = random_map(seed, 8)
    joins = pairs(adjacency)
    counts = [sum(pair in joins for pair in combinations(marked, 2)) for marked in combinations(range(8 * layers), 4)]
    assert moments(adjacency.neighbours, 8 * layers, 4) == pytest.approx((np.mean(counts), np.var(counts)))


def test_cells_in_space_and_time_have_the_neighbours_of_casas_s_first_proposition():
    areas, t = random_map(1, 9), 6
    z, y = areas.neighbours, areas.over(t).neighbours
    assert y.mean() == pytest.approx(3 * z.mean() + 2 - 2 / t * (z.mean() + 1))
    assert y.var() == pytest.approx(9 * z.var() - 10 / t * z.var() + 2 * (t - 2) / t**2 * (z.mean() + 1) ** 2)


def test_cells_touch_in_the_same_or_a_neighbouring_area_and_period():
    areas = random_map(2, 5)
    cells = list(product(range(5), range(4)))
    touching = [
        (i, j)
        for (i, (area, period)), (j, (other, later)) in combinations(enumerate(cells), 2)
        if abs(period - later) <= 1 and (area == other or (area, other) in pairs(areas))
    ]
    assert pairs(areas.over(4)) == touching


@pytest.mark.parametrize("factors", [1, 2, 3])
def test_layers_of_factors_have_the_moments_of_the_second_proposition(factors):
    areas, layers, m = random_map(3, 10), 2**factors, 6
    mean = areas.neighbours.mean() / layers
    variance = areas.neighbours.var() / layers + (layers - 1) * mean**2
    c = 10 * layers
    joins, sharing = c * mean / 2, c * (variance + mean**2 - mean)
    p2, p3, p4 = np.cumprod((m - np.arange(4)) / (c - np.arange(4)))[1:]
    outcome = grimson(np.arange(10) < 4, areas, Draws(), layers, marked_elsewhere=2)
    assert outcome.expected == pytest.approx(joins * p2)
    assert outcome.figures["variance"] == pytest.approx(
        joins * p2 + sharing * p3 + (joins * (joins - 1) - sharing) * p4 - (joins * p2) ** 2
    )
    assert outcome.p_value == grimson(np.arange(10) < 4, areas, Draws()).p_value


def test_squares_are_neighbours_when_they_share_a_side():
    assert pairs(Adjacency.grid(2, 3)) == [(0, 1), (0, 3), (1, 2), (1, 4), (2, 5), (3, 4), (4, 5)]


@pytest.mark.parametrize(("rule", "marked"), [("above", [3, 5, 6]), ("significant", [6]), (3.0, [5, 6])])
def test_the_three_ways_to_mark_cells_that_expect_two_cases(rule, marked):
    counts = np.array([0.0, 2, 3, 5, 6])  # P(X >= 5) = 0.053
    assert counts[mark(counts, np.full(5, 2.0), rule)].tolist() == marked


@pytest.mark.parametrize("seed", range(3))
def test_moran_agrees_with_enumeration(seed):
    adjacency, values = random_map(seed, 7), np.random.default_rng(seed).poisson(4, 7).astype(float)
    weights = np.zeros((7, 7))
    weights[adjacency.first, adjacency.second] = weights[adjacency.second, adjacency.first] = 1
    every = np.array(
        [7 / weights.sum() * (z @ weights @ z) / (z @ z) for z in np.array(list(permutations(values))) - values.mean()]
    )
    outcome = moran(values, adjacency, Draws())
    assert (outcome.statistic, outcome.expected, outcome.figures["variance"], outcome.p_value) == pytest.approx(
        (every[0], every.mean(), every.var(), np.mean(every >= every[0] - 1e-9))
    )

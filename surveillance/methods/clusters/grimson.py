"""Grimson's test: do the cells with many cases touch one another?"""

from fractions import Fraction
from math import perm, sqrt
from typing import Literal

import numpy as np
from scipy import special

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters.cells import Adjacency
from surveillance.methods.clusters.finding import Draws, Finding, NotAssessed
from surveillance.methods.clusters.shuffling import both, shuffled_sums
from surveillance.methods.clusters.space import INCLUSIVE
from surveillance.methods.tails import SMALLEST_P, poisson_tail

Rule = Literal["above", "significant"] | float


def mark(observed: Floats, expected: Floats, rule: Rule) -> Bools:
    """The cells above their expected count, significantly so at 5%, or above a threshold."""
    if rule == "significant":
        return poisson_tail(observed, expected) < 0.05
    return observed > (expected * INCLUSIVE if rule == "above" else float(rule))


def grimson(marked: Bools, adjacency: Adjacency, draws: Draws, layers: int = 1, marked_elsewhere: int = 0) -> Finding:
    """Count the pairs of marked cells that are neighbours.

    In the particular route for f risk factors, these cells are the one layer of 2^f in which all
    are present; cells of the other layers have no neighbours. The moments then spread the marks
    over all layers, so a common factor alone looks significant by them. The shuffles, which
    decide, move marks only within this layer.
    """
    marks = int(marked.sum())
    if adjacency.first.size == 0:
        raise NotAssessed("No two cells are neighbours.")
    if marks < 2:
        raise NotAssessed(f"{'Only one' if marks else 'No'} cell is marked, so no pair of marked cells can touch.")
    if marks == adjacency.cells:
        raise NotAssessed("Every cell is marked, so the marks cannot be told from chance.")
    null = shuffled_sums(lambda: [(adjacency.first, adjacency.second)], both, draws, marked)
    cells = layers * adjacency.cells
    expected, variance = moments(adjacency.neighbours, cells, marks + marked_elsewhere)
    z = (null.observed - expected) / sqrt(variance) if variance > 0 else None
    figures = {
        "cells": cells,
        "marked": marks + marked_elsewhere,
        "adjacent_marked_pairs": int(null.observed),
        "variance": variance,
        "p_normal": None if z is None else max(float(special.ndtr(-z)), SMALLEST_P),
        "p_poisson": float(poisson_tail(null.observed, expected)),
    }
    return Finding(null.observed, expected, null, figures)


def moments(neighbours: Ints, cells: int, marked: int) -> tuple[float, float]:
    """The mean and variance of the count when the marks fall at random. Cells not listed have no neighbours."""
    joins = int(neighbours.sum()) // 2
    sharing_a_cell = int(np.sum(neighbours * (neighbours - 1)))
    # The variance is a small difference of large terms, so they are kept exact.
    p2, p3, p4 = (Fraction(perm(marked, j), perm(cells, j) or 1) for j in (2, 3, 4))
    mean = joins * p2
    return float(mean), float(mean + sharing_a_cell * p3 + (joins * (joins - 1) - sharing_a_cell) * p4 - mean**2)

"""Grimson's test: do the cells with many cases touch one another?"""

from fractions import Fraction
from math import perm, sqrt
from typing import Literal

import numpy as np
from scipy import special

from surveillance.core.messages import Message
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters.cells import Adjacency
from surveillance.methods.clusters.outcome import Draws, NotAssessed, Outcome
from surveillance.methods.clusters.shuffling import both_marked, shuffled_sums
from surveillance.methods.clusters.space import INCLUSIVE
from surveillance.methods.tails import SMALLEST_P, poisson_tail

Rule = Literal["above", "significant"] | float


def mark(observed: Floats, expected: Floats, rule: Rule) -> Bools:
    """The cells above their expected count, significantly so at 5%, or above a threshold."""
    if rule == "significant":
        return poisson_tail(observed, expected) < 0.05
    if rule == "above":
        return observed > expected * INCLUSIVE
    return observed > float(rule)


def grimson(marked: Bools, adjacency: Adjacency, draws: Draws, layers: int = 1, marked_elsewhere: int = 0) -> Outcome:
    """Count the pairs of marked cells that are neighbours.

    In the particular route for f risk factors, these cells are the one layer of 2^f in which all
    are present; cells of the other layers have no neighbours. The moments then spread the marks
    over all layers, so a common factor alone looks significant by them. The shuffles, which
    decide, move marks only within this layer.
    """
    marks = int(marked.sum())
    adjacency.need_neighbours()
    _need_some_marks(marks, adjacency.cells)
    null = shuffled_sums(adjacency.pairs, both_marked, draws, marked)
    cells = layers * adjacency.cells
    expected, variance = moments(adjacency.neighbours, cells, marks + marked_elsewhere)
    p_normal = None
    if variance > 0:
        z = (null.observed - expected) / sqrt(variance)
        p_normal = max(float(special.ndtr(-z)), SMALLEST_P)
    figures = {
        "cells": cells,
        "marked": marks + marked_elsewhere,
        "adjacent_marked_pairs": int(null.observed),
        "variance": variance,
        "p_normal": p_normal,
        "p_poisson": float(poisson_tail(null.observed, expected)),
    }
    return Outcome(null.observed, expected, null, figures)


def _need_some_marks(marks: int, cells: int) -> None:
    if marks == 0:
        raise NotAssessed(Message("grimson_no_mark", "No cell is marked, so no pair of marked cells can touch."))
    if marks == 1:
        raise NotAssessed(Message("grimson_one_mark", "Only one cell is marked, so no pair of marked cells can touch."))
    if marks == cells:
        raise NotAssessed(
            Message("grimson_all_marked", "Every cell is marked, so the marks cannot be told from chance.")
        )


def moments(neighbours: Ints, cells: int, marked: int) -> tuple[float, float]:
    """The mean and variance of the count when the marks fall at random. Cells not listed have no neighbours."""
    joins = int(neighbours.sum()) // 2
    sharing_a_cell = int(np.sum(neighbours * (neighbours - 1)))
    # The variance is a small difference of large terms, so they are kept exact.
    p2, p3, p4 = (Fraction(perm(marked, j), perm(cells, j) or 1) for j in (2, 3, 4))
    mean = joins * p2
    disjoint = joins * (joins - 1) - sharing_a_cell
    variance = mean + sharing_a_cell * p3 + disjoint * p4 - mean**2
    return float(mean), float(variance)

"""Slow, plain versions of the statistics, written from their definitions."""

import math
from itertools import combinations, permutations

import numpy as np


def random_cases(seed, cases, side=6, days=15):
    """On a small lattice, so that places, distances and dates tie."""
    generator = np.random.default_rng(seed)
    return generator.integers(side, size=(cases, 2)).astype(float), generator.integers(days, size=cases)


def exact_p(statistic, values):
    """The share of all orders of the values that are at least as extreme, and the statistic's mean."""
    observed = statistic(list(values))
    everyone = [statistic(order) for order in permutations(values)]
    return observed, np.mean(everyone), np.mean([each >= observed - 1e-9 for each in everyone])


def haversine(one, other):
    (lon1, lat1), (lon2, lat2) = np.radians(one), np.radians(other)
    half = math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    return 2 * 6371.0088 * math.asin(math.sqrt(half))


def pairs_within(points, limit, distance=math.dist):
    return [(i, j) for i, j in combinations(range(len(points)), 2) if distance(points[i], points[j]) <= limit]


def nearest_pairs(points, k):
    """(i, j) when fewer than k others are strictly nearer to i than j is."""
    found = set()
    for i, point in enumerate(points):
        others = {j: math.dist(point, other) for j, other in enumerate(points) if j != i}
        found |= {(i, j) for j, far in others.items() if sum(each < far for each in others.values()) < k}
    return found


def cylinders(points, dates, max_radius, max_days, until=None):
    """Every cylinder with an excess: (statistic, places, first day, last day, cases)."""
    total, places = len(dates), [tuple(point) for point in points]
    circles = {
        frozenset(place for place in places if math.dist(centre, place) <= math.dist(centre, rim))
        for centre in set(places)
        for rim in set(places)
        if math.dist(centre, rim) <= max_radius
    }
    for circle in circles:
        inside = [day for place, day in zip(places, dates, strict=True) if place in circle]
        for last in range(min(dates), max(dates) + 1) if until is None else [until]:
            for first in range(last - max_days + 1, last + 1):
                cases = sum(first <= day <= last for day in inside)
                expected = len(inside) * sum(first <= day <= last for day in dates) / total
                if cases >= 2 and cases > expected:
                    rest = (total - cases) * math.log((total - cases) / (total - expected))
                    yield cases * math.log(cases / expected) + rest, circle, first, last, cases

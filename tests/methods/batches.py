"""Shorthand for running the methods on plain lists of counts."""

import numpy as np

from surveillance.methods.periods import period_starts
from surveillance.methods.pipeline import expect, judge
from surveillance.methods.plan import Plan
from surveillance.methods.series import Level, Series

FOUR = ("texas", "poisson", "cusum", "scan")


def batch(counts, period="week", last=None, **more):
    observed = np.atleast_2d(np.asarray(counts, dtype=float))
    length = observed.shape[1]
    first = np.datetime64("2001-01-01")
    starts = period_starts(first, first + length * (366 if period == "year" else 35), period, "iso")[:length]
    matrices = {name: np.broadcast_to(value, observed.shape) for name, value in more.items()}
    return Series(observed, period, starts, length - (last or length), **matrices)


def verdicts(method, series, **settings):
    plan = Plan(**settings)
    return judge(method, series, expect(series, plan), plan)


def words(found):
    return [Level(level).name.lower() for level in found.level[0]]

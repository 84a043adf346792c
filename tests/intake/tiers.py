"""A long series of cases: a few in the quick tier, and the rest in the slow one."""

import pytest


def slow_but(cases, quick):
    return [case if case in quick else pytest.param(case, marks=pytest.mark.slow) for case in cases]


def seeds(count, quick):
    return slow_but(range(count), range(quick))

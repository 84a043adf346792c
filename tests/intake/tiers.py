"""A long series of cases: a few in the quick tier, and the rest in the slow one."""

import pytest


def slow_but(cases, quick):
    return [case if case in quick else _slow(case) for case in cases]


def _slow(case):
    arguments = case if isinstance(case, tuple) else (case,)
    return pytest.param(*arguments, marks=pytest.mark.slow)


def seeds(count, quick):
    return slow_but(range(count), range(quick))

"""Monitors on counts that come by stratum, or as ranges."""

import pandas as pd
import pytest

from tests.monitors.nights import latest, weekly_counts


def by_stratum(column, **strata):
    return pd.concat(counts.assign(**{column: value}) for value, counts in strata.items())


def test_counts_are_watched_by_their_stratum(site):
    women, men = weekly_counts(a=[3, 2] * 15 + [30], b=[1] * 31), weekly_counts(a=[4] * 31, b=[2] * 31)
    site.given(counts=by_stratum("sex", F=women, M=men))
    assert latest(site, "observed", by=["sex"]) == {"F": 31, "M": 6, "all": 37}
    assert latest(site, "observed", by=["area"]) == {"a": 34, "b": 3, "all": 37}


@pytest.mark.slow
@pytest.mark.parametrize("area", ["a", "all"])
def test_a_total_is_known_where_one_of_its_strata_is_withheld(site, area):
    strata = {"F": [8] * 10, "M": [6] * 9 + ["<5"], "Total": [14] * 9 + [11]}
    site.given(counts=by_stratum("sex", **{sex: weekly_counts(**{area: counts}) for sex, counts in strata.items()}))
    found = latest(site, "observed", by=["sex"])
    assert (found["F"], found["M"], found["all"]) == (8, None, 11)


@pytest.mark.slow
@pytest.mark.parametrize("by", ["area", "region"])
def test_counts_by_age_are_standardised(site, by):
    """The young fall ill at 1 in 1,000 and the old at 10, and the two towns differ only in their ages."""
    young, old = weekly_counts(a=[9] * 30, b=[1] * 30), weekly_counts(a=[10] * 30, b=[90] * 30)
    site.given(
        counts=by_stratum("age_group", young=young, old=old),
        areas="area region\n a a\n b b",
        populations="""
            area  year  age_group  population
            a     2020  young      9000
            a     2020  old        1000
            b     2020  young      1000
            b     2020  old        9000
        """,
    )
    assert latest(site, "expected", baseline="standardised", by=[by]) == pytest.approx({"a": 19, "b": 91, "all": 110})


@pytest.mark.slow
@pytest.mark.parametrize("baseline", ["trailing", pytest.param("standardised", marks=pytest.mark.slow)])
def test_a_baseline_takes_a_range_at_its_midpoint_and_a_range_is_not_assessed(site, baseline):
    usual = ["1-5", 7] * 30
    site.given(counts=weekly_counts(a=[*usual, 6]), populations="area year population\n a 2020 10")
    assert latest(site, "expected", baseline=baseline)["a"] == pytest.approx(5, abs=0.3)
    site.given(counts=weekly_counts(a=[*usual, "1-5"]))
    assert latest(site, "level", baseline=baseline)["a"] == "not_assessed"

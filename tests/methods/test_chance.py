"""Stated chances against simulated quiet series, in which every alert is one by chance."""

import pytest

from tests.benchmarks.chance import alerts_a_week, as_often_as_stated, quiet_counts, quiet_nights
from tests.monitors.nights import assessed, notes, weekly_counts


@pytest.fixture(scope="module")
def nights():
    counts = quiet_counts(400, seed=2).drop(columns="expected")
    return list(quiet_nights(counts, [{}, {"budget": 2}]))


@pytest.mark.slow
def test_the_alerts_to_expect_by_chance_are_those_that_come(nights):
    stated, signals = nights[0]
    assert alerts_a_week(signals) == pytest.approx(stated, rel=0.15)


@pytest.mark.slow
def test_once_a_year_means_about_once_a_year_for_every_method(nights):
    assert as_often_as_stated(nights[0][1], years=1).between(0.6, 1.4).all()


@pytest.mark.slow
def test_a_budget_is_kept_and_mostly_used(nights):
    stated, signals = nights[1]
    assert 1.8 < stated <= 2
    assert 0.8 < alerts_a_week(signals) <= 2


@pytest.mark.slow
def test_a_budget_holds_back_the_weakest_signals_and_says_so(nights):
    free, bound = nights[0][1], nights[1][1]
    held = bound["reason"].str.startswith("held back", na=False)
    assert (held == (bound["reason_code"] == "held_back")).all()
    assert (held == (free["level"] != bound["level"])).all()
    assert set(bound.loc[held, "level"]) == {"none"}
    assert bound["level"].isin(["alert", "action"]).any()
    for _, week in bound.groupby("period_start"):
        kept = week[week["level"].isin(["alert", "action"])]
        assert (kept["recurrence_days"] > week.loc[held, "recurrence_days"].max()).all()


def test_a_budget_lets_an_outbreak_through_and_a_loose_one_changes_nothing(site):
    site.given(counts=weekly_counts(weak=[5, 10], strong=[5, 25]))
    settings = {"expected": 5, "methods": "poisson", "last": 1}
    assessment, signals = assessed(site, budget=0.01, **settings)
    assert dict(zip(signals["area"], signals["level"], strict=True)) == {
        "all": "alert",
        "strong": "alert",
        "weak": "none",
    }
    assert notes(assessment) == [
        "Weaker signals in 1 series were held back, to keep alerts by chance within 0.01 a week."
    ]
    assessment, signals = assessed(site, budget=1, **settings)
    assert set(signals["level"]) == {"alert"}
    assert assessment.by_chance == pytest.approx(3 * 0.031828, rel=1e-4)

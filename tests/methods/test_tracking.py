"""The baseline that follows the level, and what the methods make of it."""

from dataclasses import replace

import numpy as np
import pytest

from surveillance.methods.baselines.model import ModelOptions
from surveillance.methods.baselines.model.regression import Regression
from surveillance.methods.baselines.tracking import fit, tracking
from surveillance.methods.baselines.tracking.spans import Earlier
from surveillance.methods.chance import LONGEST_CLAIM_YEARS
from surveillance.methods.detectors.registry import DEFAULT_METHODS
from surveillance.methods.periods import PERIODS, PERIODS_PER_YEAR
from surveillance.methods.pipeline import expect, judge
from surveillance.methods.plan import Plan
from surveillance.methods.series import NO_PEERS, Above, Level
from tests.benchmarks.real_series import chances, pertussis_weeks, trial_on_arrays
from tests.methods.series import in_words, series_of

PLAN = Plan()


def drifting(rows, length, level=40, seed=1):
    """Poisson counts around a level that all rows share, and that wanders for months."""
    rng = np.random.default_rng(seed)
    drift = np.convolve(rng.normal(0, 0.08, length + 60), 0.95 ** np.arange(61), "valid")
    return rng.poisson(level * np.exp(drift), (rows, length)).astype(float)


def steady(rows, length, level=40):
    return np.random.default_rng(2).poisson(level, (rows, length)).astype(float)


def as_peers(counts, last, period="week"):
    return series_of(counts, last, period, groups=np.zeros(len(counts), dtype=int))


def verdicts(method, series, plan=PLAN):
    return judge(method, series, expect(series, plan), plan)


def everything(series):
    """Every figure of the baseline and of adaptive, for the assessed periods."""
    baseline = expect(series, PLAN)
    return [*vars(baseline[series.assessed]).values(), *vars(judge("adaptive", series, baseline, PLAN)).values()]


def ragged(period, rows=6):
    """Old and young series, with gaps, and one that has no case."""
    year = PERIODS_PER_YEAR[period]
    counts = drifting(rows, max(6 * year, 20), level=8)
    counts[1, : -2 * year - year // 2] = counts[2, : -year - 3] = counts[3, ::5] = np.nan
    counts[4] = 0
    return counts


def test_sums_over_earlier_periods():
    sums = Earlier(np.array([[1.0, 2, 4, 8, 16]]))
    assert sums.sum(2).tolist() == [[0, 1, 3, 6, 12]]
    assert sums.sum(2, skip=1).tolist() == [[0, 0, 1, 3, 6]]
    assert sums.sum(9, skip=9).tolist() == [[0] * 5]


@pytest.mark.parametrize("period", [pytest.param("day", marks=pytest.mark.slow), *PERIODS[1:]])
def test_cutting_the_future_off_changes_nothing(period):
    last = max(PERIODS_PER_YEAR[period] + 2, 6)
    series = as_peers(ragged(period), last, period)
    whole = everything(series)
    for kept in (1, last // 2):
        cut = everything(series.take(np.arange(6), stop=series.first_assessed + kept))
        for of_whole, of_cut in zip(whole, cut, strict=True):
            np.testing.assert_array_equal(of_whole[:, :kept], of_cut)


def test_a_verdict_is_the_same_however_many_periods_are_assessed_and_read():
    series = as_peers(np.hstack([drifting(6, 300), ragged("week")]), last=70)
    first = len(series.starts) - 1 - PLAN.history("week")
    night = replace(series, observed=series.observed[:, first:].copy(), starts=series.starts[first:])
    night = replace(night, first_assessed=len(night.starts) - 1)
    for of_many, of_one in zip(everything(series), everything(night), strict=True):
        np.testing.assert_array_equal(of_many[:, -1:], of_one)


@pytest.mark.parametrize(("period", "periods"), [("day", 1300), ("week", 330), ("month", 80)])
def test_the_quick_regression_gives_the_models_figures(period, periods, monkeypatch):
    rng = np.random.default_rng(1)
    season = np.exp(np.sin(np.arange(periods) * 2 * np.pi / PERIODS_PER_YEAR[period]))
    counts = rng.poisson(np.geomspace(0.001, 1e5, 30)[:, None] * season).astype(float)
    counts[rng.random(counts.shape) < 0.02] = np.nan
    series = series_of(counts, period=period, last=5)
    quick = tracking(series, ModelOptions())
    monkeypatch.setattr(fit, "QuickRegression", Regression)
    for ours, theirs in zip(quick.laws, tracking(series, ModelOptions()).laws, strict=True):
        assert np.isfinite(ours[0][:, -1]).all()
        np.testing.assert_allclose(ours, theirs, rtol=1e-6)  # its steps have seven digits


def test_a_group_gets_the_same_bits_in_any_batch():
    counts = np.vstack([ragged("week"), drifting(120, 312, seed=3)])
    groups = np.r_[7, 7, 7, 7, 7, NO_PEERS, np.resize([2, 7, NO_PEERS, 9], 120)]
    series = series_of(counts, last=3, groups=groups)
    together = everything(series)
    for rows in (np.flatnonzero(groups == 7), np.flatnonzero(groups == 2), np.array([5])):
        for whole, part in zip(together, everything(series.take(rows)), strict=True):
            np.testing.assert_array_equal(whole[rows], part)


@pytest.mark.parametrize("has_peers", [True, False])
def test_a_level_that_drifts_is_followed(has_peers):
    counts = drifting(20, 520)
    series = as_peers(counts, 208) if has_peers else series_of(counts, 208)
    assert 0.003 < (verdicts("adaptive", series).level == Level.ALERT).mean() < 0.02

    def error(plan):
        return np.abs(expect(series, plan).expected - counts)[:, series.assessed].mean()

    assert error(PLAN) < 0.9 * error(Plan(baseline="model"))


@pytest.mark.parametrize(("level", "weeks"), [(0.3, 312), (40, 312), (5, 70), (5, 45)])
def test_quiet_series_old_or_young_alert_at_no_more_than_the_rate(level, weeks):
    found = verdicts("adaptive", series_of(steady(200, weeks, level), last=30))
    assert (found.level != Level.NOT_ASSESSED).all()
    assert 0.001 < (found.level == Level.ALERT).mean() < 0.012


def test_a_rise_that_other_areas_share_is_expected_and_one_alone_is_not():
    counts = drifting(12, 312, level=200)
    shared, alone = counts.copy(), counts.copy()
    shared[:, -1] = np.round(1.35 * counts[:, -1])
    alone[0, -1] = shared[0, -1]
    assert verdicts("adaptive", as_peers(alone, 1)).level[0, 0] == Level.ALERT
    assert verdicts("adaptive", as_peers(shared, 1)).level[0, 0] == Level.NONE


def test_other_areas_whose_reports_are_late_do_not_lower_the_limit():
    counts = drifting(12, 312)
    late, unknown = counts.copy(), counts.copy()
    late[1:, -1], unknown[1:, -1] = 0, np.nan
    assert verdicts("poisson", as_peers(late, 1)).upper[0] == verdicts("poisson", as_peers(unknown, 1)).upper[0]


def test_an_outbreak_in_one_area_does_not_hide_that_in_another():
    counts = drifting(12, 312)
    counts[0, -1] *= 2
    counts[1, -1] = 5000
    assert verdicts("adaptive", as_peers(counts, 1)).level[0, 0] == Level.ALERT


def test_an_outbreak_in_every_area_at_once_shows_in_each():
    counts = drifting(12, 312)
    counts[:, -1] = 200
    found = verdicts("poisson", as_peers(counts, 1))
    assert (found.level == Level.ALERT).all()


def test_an_epidemic_of_months_starts_as_a_jump_and_stays_above_past_years():
    counts = drifting(1, 340)
    counts[:, -30:] = steady(1, 30, level=250)
    series = series_of(counts, last=30)
    for method in ("poisson", "adaptive"):
        found = verdicts(method, series)
        assert (found.level == Level.ALERT).all()
        assert (found.above[0, 0], found.above[0, -1]) == (Above.BOTH, Above.PAST_YEARS)
        assert found.expected.max() < 100
        # Its start is rare. That it goes on is not.
        assert found.claimed[0, 0] < 1 / 5200 < 1 / 100 < found.claimed[0, -1]


def test_a_jump_from_a_low_level_is_above_the_recent_level_alone():
    counts = drifting(1, 340, level=100)
    counts[:, -20:] = steady(1, 20, level=15)
    counts[:, -1] = 60
    series = series_of(counts)
    found = verdicts("adaptive", series)
    assert (found.level[0, 0], found.above[0, 0]) == (Level.ALERT, Above.RECENT_LEVEL)
    assert verdicts("adaptive", series, Plan(baseline="model")).above[0, 0] == Above.UNTOLD


def test_an_outbreak_does_not_blind_the_months_after_it():
    counts = steady(20, 312, level=2)
    quiet = verdicts("adaptive", series_of(counts)).upper
    counts[:, -14:-11] = 60
    assert (verdicts("adaptive", series_of(counts)).upper - quiet).mean() < 3


def test_several_raised_weeks_tip_a_doubtful_one():
    series = series_of([[100, 100, 105, 123], [120, 120, 105, 123]])
    baseline = expect(series, Plan(expected=100))
    followed = replace(baseline, latest=baseline.expected)
    assert judge("adaptive", series, followed, PLAN).level[:, 0].tolist() == [Level.NONE, Level.ALERT]


def test_nothing_is_claimed_to_be_rarer_than_the_evidence_allows():
    counts = steady(1, 312)
    counts[0, -1] = 10**6
    for method in DEFAULT_METHODS:
        years = 7 / 365.25 / verdicts(method, series_of(counts)).claimed[0, 0]
        assert 100 < years <= LONGEST_CLAIM_YEARS


def test_it_falls_back_step_by_step_and_reads_the_models_settings():
    counts = steady(5, 312)
    for row, weeks in enumerate((312, 140, 60, 9, 3)):
        counts[row, :-weeks] = np.nan
    baseline = expect(series_of(counts), PLAN)
    assert baseline.follows_level[:, -1].tolist() == [True, True, True, False, False]
    assert [words.split(":")[0].split(",")[0] for words in in_words(baseline.reason[:4, -1])] == [
        "",
        "season but no trend",
        "level only",
        "history is short",
    ]
    assert np.isnan(baseline.expected[4, -1])
    assert Plan(model={"years": 4}).history("week") == PLAN.history("week") - 4 * 52


@pytest.mark.slow
def test_germanys_pertussis_of_2024_is_not_followed_away(shared):
    assert pertussis_weeks(trial_on_arrays(shared, PLAN), shared, PLAN).any(axis=0).sum() >= 23


@pytest.mark.slow
def test_on_real_series_adaptive_finds_more_and_the_chances_are_about_true(shared):
    tool, path = trial_on_arrays(shared, PLAN), shared / "series" / "de_states_endemic.csv.gz"
    found = tool["table"]([path], ["adaptive"], 1).mean()
    assert found["signals"] < 0.02
    assert found["sudden at 1%"] > 0.38
    assert found["slow at 1%"] > 0.35
    for name in ("alerts", "once in 10 years", "once in 100 years"):
        came, stated = map(float, chances(tool, path, PLAN)[name].split("/"))
        assert stated / 2.5 < came < stated * 2.5, name

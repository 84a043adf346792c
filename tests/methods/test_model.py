from dataclasses import replace

import numpy as np
import pytest

from surveillance.methods.baselines.model import ModelOptions, model, model_history
from surveillance.methods.detectors.registry import DEFAULT_METHODS
from surveillance.methods.periods import PERIODS, PERIODS_PER_YEAR
from surveillance.methods.series import Level, run_up
from surveillance.methods.tails import count_tail
from tests.methods.series import alerts_of, in_words, real_table, series_from, series_of, verdicts_of

pytestmark = pytest.mark.filterwarnings("error")

# Twelve years of days is a long simulation.
EVERY_PERIOD = [pytest.param("day", marks=pytest.mark.slow), *PERIODS[1:]]


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def baseline_of(series, **options):
    return model(series, ModelOptions(**options))[series.assessed]


def season(periods, year=365.2425 / 7):
    return np.exp(0.7 * np.cos(2 * np.pi * np.arange(periods) / year))


def awkward_series(rng, period):
    """Twelve years of every kind of series that takes its own path through the model."""
    year = PERIODS_PER_YEAR[period]
    width = 12 * year
    counts = rng.poisson(np.array([[0], [0.01], [0.5], [8], [8], [8], [8], [8], [8], [1e6]]) * season(width, year))
    counts = counts.astype(float)
    counts[3, : 9 * year + year // 3] = counts[4, : 11 * year] = counts[5] = np.nan
    counts[6, rng.random(width) < 0.3] = np.nan
    counts[7, -year] = 1e7
    counts[8, 3 * year : 11 * year] = np.nan
    return series_of(counts, last=min(year + 3, 60), period=period)


@pytest.mark.parametrize("period", EVERY_PERIOD)
def test_trend_and_season_are_recovered_in_every_unit(rng, period):
    year = PERIODS_PER_YEAR[period]
    series = series_of(np.zeros((12, 10 * year)), last=year, period=period)
    years = (series.starts - series.starts[0]).astype(float) / 365.2425
    days = np.diff(series.starts, append=series.starts[-1] + (series.starts[-1] - series.starts[-2])).astype(float)
    mean = 200 * days / days.mean() * np.exp(0.05 * years + 0.5 * np.cos(2 * np.pi * years))
    baseline = baseline_of(replace(series, observed=rng.poisson(mean, series.observed.shape).astype(float)))
    assert np.abs(baseline.expected / mean[-year:] - 1).mean() < 0.04
    assert set(in_words(baseline.reason)) == {""}


@pytest.mark.parametrize("dispersion", [1.5, 5])
def test_dispersion_is_recovered(rng, dispersion):
    counts = rng.negative_binomial(10 * season(400) / (dispersion - 1), 1 / dispersion, (60, 400))
    assert baseline_of(series_of(counts)).dispersion.mean() == pytest.approx(dispersion, rel=0.07)


def test_a_daily_series_has_a_level_for_each_day_of_the_week(rng):
    mean = np.resize([40, 30, 30, 30, 25, 6, 0], 140)
    expected = baseline_of(series_of(rng.poisson(mean, (10, 140)), last=7, period="day")).expected
    assert expected.mean(axis=0) == pytest.approx(mean[-7:], rel=0.06, abs=0.5)


def test_a_peak_that_comes_in_the_same_week_of_every_year_is_expected(rng):
    mean = np.where(np.arange(416) % 52 == 51, 90, 30)
    assert baseline_of(series_of(rng.poisson(mean, (20, 416)))).expected.mean() > 75


def test_the_population_offset_follows_a_change_at_once(rng):
    population = np.tile(np.where(np.arange(300) < 298, 1000.0, 3000.0), (3, 1))
    counts = rng.poisson(population / 20)
    population[1, :100] = population[2] = np.nan
    baseline = baseline_of(series_of(counts, population=population), population=True)
    assert baseline.expected[:, 0] == pytest.approx([150, 150, 50], rel=0.06)
    assert in_words(baseline.reason) == ["", "", "no population offset: none is known"]


@pytest.mark.parametrize(
    ("weeks", "cases", "reason"),
    [
        (11, 5, "needs 12 weeks of history"),
        (12, 5, "level only: under 2 years of history"),
        (90, 5, "level only: under 2 years of history"),
        (140, 5, "season but no trend: under 3 years of history"),
        (190, 5, ""),
        (190, 0, "level only: under 10 cases in the history"),
    ],
)
def test_short_or_sparse_history_falls_back_and_says_so(weeks, cases, reason):
    baseline = baseline_of(series_of([cases] * (weeks + 1)))
    assert in_words(baseline.reason) == [reason]
    assert baseline.expected[0, 0] == pytest.approx(np.nan if weeks < 12 else cases, abs=0.1, nan_ok=True)


@pytest.mark.parametrize("method", [*DEFAULT_METHODS, "farrington"])
def test_six_cases_after_five_years_of_zeros_signal_and_one_does_not(method):
    levels = verdicts_of(method, series_of([[0] * 260 + [6], [0] * 260 + [1]])).level[:, 0]
    assert levels[0] >= Level.ALERT
    assert levels[1] == Level.NONE


def test_unknown_periods_are_not_zeros(rng):
    counts = np.where(rng.random((10, 400)) < 0.4, np.nan, rng.poisson(20, (10, 400)))
    assert baseline_of(series_of(counts)).expected.mean() == pytest.approx(20, rel=0.04)


def test_confirmed_outbreaks_are_left_out(rng):
    counts = rng.poisson(20, (1, 300)).astype(float)
    confirmed = (np.arange(300) % 50 < 20)[None]
    masked = baseline_of(series_of(counts + 8 * confirmed, confirmed=confirmed))
    assert masked.expected == baseline_of(series_of(np.where(confirmed, np.nan, counts))).expected


@pytest.mark.parametrize("weeks", [80, 130, 320])
@pytest.mark.parametrize("ago", [0, 40])
def test_an_outbreak_of_four_months_does_not_blind_it(rng, weeks, ago):
    counts = rng.poisson(10, (20, weeks))
    counts[:, weeks - ago - 17 : weeks - ago] += rng.poisson(30, (20, 17))
    baseline = baseline_of(series_of(counts))
    assert np.median(baseline.expected) == pytest.approx(10, rel=0.1)
    assert np.median(baseline.dispersion) < 1.4


def test_a_slow_rise_is_left_for_cusum_to_see(rng):
    mean = np.r_[np.full(340, 20), np.linspace(20, 30, 30)]
    series = series_of(rng.poisson(mean, (40, 370)), last=10)
    assert baseline_of(series).expected.mean() < 22
    assert alerts_of("cusum", series).any(axis=1).mean() > 0.9


@pytest.mark.parametrize(("before", "after"), [(10, 30), (0, 10), (30, 5)])
def test_a_lasting_change_becomes_the_new_normal(rng, before, after):
    series = series_of(rng.poisson(np.r_[np.full(300, before), np.full(100, after)], (20, 400)), last=20)
    assert baseline_of(series).expected.mean() == pytest.approx(after, rel=0.35)
    assert alerts_of("adaptive", series).mean() < 0.03


@pytest.mark.parametrize("period", EVERY_PERIOD)
def test_answers_are_finite_and_do_not_depend_on_the_batch(rng, period):
    series = awkward_series(rng, period)
    together = baseline_of(series)
    given = ~np.isnan(together.expected)
    assert given[[0, 1, 2, 7, 9]].all()
    assert not given[5].any()
    assert (np.isfinite(together.expected + together.dispersion) & (together.expected > 0))[given].all()
    assert (together.dispersion >= 1).all()
    for row, counts in enumerate(series.observed):
        first = min(np.argmax(~np.isnan(counts)), series.first_assessed)
        alone = baseline_of(
            replace(
                series,
                observed=counts[None, first:],
                starts=series.starts[first:],
                first_assessed=series.first_assessed - first,
            )
        )
        for name in ("expected", "dispersion", "reason"):
            np.testing.assert_array_equal(getattr(alone, name)[0], getattr(together, name)[row])


@pytest.mark.parametrize("period", EVERY_PERIOD)
def test_a_period_has_the_baseline_that_it_had_on_its_own_night(rng, period):
    series = awkward_series(rng, period)
    later = baseline_of(series)
    for step in range(0, later.expected.shape[1], 1 + later.expected.shape[1] // 4):
        now = series.first_assessed + step
        read = slice(max(0, now - model_history(ModelOptions(), period) - run_up(period)), now + 1)
        observed = series.observed[:, read].copy()
        observed[:, -1] = 999
        then = baseline_of(
            replace(series, observed=observed, starts=series.starts[read], first_assessed=now - read.start)
        )
        np.testing.assert_array_equal(then.expected[:, 0], later.expected[:, step])
        np.testing.assert_array_equal(then.dispersion[:, 0], later.dispersion[:, step])


@pytest.mark.parametrize("method", DEFAULT_METHODS)
def test_newport_is_found_in_2011_and_again_when_planted_a_year_later(shared, method):
    table = real_table(shared, "salmonella_newport").loc[["all"]]
    table.loc[:, "2012-10-29":"2012-11-19"] = [9, 41, 45, 17]
    for first in ("2011-11-07", "2012-11-05"):
        verdicts = verdicts_of(method, series_from(table, first))
        assert (verdicts.level[0, :3] >= Level.ALERT).all()
        assert (verdicts.expected[0, :3] < 4).all()


def test_influenza_is_expected_in_winter_and_a_summer_cluster_stands_out(shared):
    table = real_table(shared, "influenza_district").loc[["all"]]
    winter, summer = (baseline_of(series_from(table, first)) for first in ("2008-02-18", "2008-07-21"))
    assert count_tail(table["2008-02-18"], winter.expected[0, 0], winter.dispersion[0, 0]) > 0.05
    assert count_tail(15, summer.expected[0, 0], summer.dispersion[0, 0]) < 0.001

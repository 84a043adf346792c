from dataclasses import replace

import numpy as np
import pytest

from surveillance.methods.detectors.cusum_design import Chain, design
from surveillance.methods.detectors.registry import DETECTORS
from surveillance.methods.naus import naus_tail
from surveillance.methods.pipeline import expect, judge
from surveillance.methods.plan import Plan
from surveillance.methods.series import Level
from tests.methods.batches import FOUR, batch, verdicts, words

NAN = np.nan


def test_poisson_as_in_the_epidat_manual():
    series = batch([11, 8, 9, 14, 19, 11, 9, 8, 7, 4, 0, 5], "month", supplied=[10] * 6 + [8] * 6)
    found = verdicts("poisson", series)
    printed = [0.4170, 0.7798, 0.6672, 0.1355, 0.0072, 0.4170, 0.4075, 0.5470, 0.6866, 0.9576, 1.0000, 0.9004]
    assert found.p_value[0] == pytest.approx(printed, abs=5e-5)
    assert words(found) == ["none"] * 4 + ["alert"] + ["none"] * 7


def test_texas_as_in_the_epidat_manual():
    found = verdicts("texas", batch([8, 10, 9, 11, 14, 16, 15, 13, 17, 14, 23, 13], "month"), expected=10)
    assert {month: word for month, word in enumerate(words(found), 1) if word != "none"} == {
        6: "alert",
        9: "alert",
        11: "action",
    }
    assert found.statistic[0, 10] == 2.3


def test_texas_is_normal_above_thirty_expected():
    # The limits are 100 + 1.645 * 10 and 100 + 2.326 * 10. The exact tail of 117 is 0.052.
    found = verdicts("texas", batch([116, 117, 100, 123, 100, 124]), expected=100)
    assert words(found) == ["none", "alert", "none", "alert", "none", "action"]
    assert found.threshold[0, 0] == pytest.approx(1.164485)


def test_texas_turns_a_second_alert_into_an_action_even_when_the_first_is_not_assessed_tonight():
    assert words(verdicts("texas", batch([16, 16, 16, 10, 23, 16, NAN, 16]), expected=10)) == [
        *("alert", "action", "action", "none", "action", "alert", "not_assessed", "alert")
    ]
    assert words(verdicts("texas", batch([16, 16], last=1), expected=10)) == ["action"]


@pytest.mark.parametrize("variant", ["standard", "epidat"])
def test_cusum_as_in_the_epidat_manual(variant):
    found = verdicts("cusum", batch([1, 3, 2, 4, 5, 5, 6], "month"), expected=2, cusum={"variant": variant})
    assert found.statistic[0].tolist() == [0, 0, 0, 1, 3, 5, 8]
    assert words(found) == ["none"] * 6 + ["alert"]


def test_cusum_run_lengths():
    chain = Chain(expected=2, dispersion=1, reference=3, scale=1, step=1)
    assert [chain.run_length(h) for h in (4, 5, 6)] == pytest.approx([188, 412.47, 894], rel=3e-3)
    assert chain.run_length(5) == pytest.approx(412.47, abs=0.005)
    assert replace(chain, falls=False).run_length(5) == pytest.approx(30, abs=0.5)


@pytest.mark.parametrize(("run_length", "h"), [(188, 4), (400, 5), (None, 6), (900, 7)])
def test_cusum_takes_the_smallest_h_that_gives_the_run_length(run_length, h):
    designed = design(2, 1, None, None, run_length, True)
    assert (designed.k, designed.h) == (3, h)


@pytest.mark.parametrize("run_length", [1.01, 30, 500, 1e4])
@pytest.mark.parametrize(("expected", "dispersion", "k"), [(0.001, 1, 0.1), (0.2, 1.2, 0.5), (2, 1, 3), (4, 2.5, 7)])
def test_cusums_search_finds_the_h_that_trying_every_one_does(expected, dispersion, k, run_length):
    chain = Chain(expected, dispersion, k, scale=1, step=1 if k >= 1 else 0.1)
    steps = next(steps for steps in range(97) if chain.run_length(steps * chain.step) >= run_length)
    assert design(expected, dispersion, k, None, run_length, True).h == pytest.approx(max(steps * chain.step, 0.1))


@pytest.mark.slow
@pytest.mark.parametrize(("expected", "k", "step"), [(0.05, 0.2, 0.1), (0.3, 0.7, 0.1), (1.5, 3, 1), (6.5, 9, 1)])
def test_cusum_is_designed_for_five_hundred_periods_and_keeps_to_its_chain(expected, k, step):
    designed, chain = design(expected, 1, None, None, None, True), Chain(expected, 1, k, 1, step)
    assert designed.k == k
    assert chain.run_length(designed.h - step) < 500 <= chain.run_length(designed.h)
    counts = np.random.default_rng(3).poisson(expected, (200, 1500))
    alarms = (verdicts("cusum", batch(counts), expected=expected).level == Level.ALERT).sum()
    assert alarms == pytest.approx(counts.size / chain.run_length(designed.h), abs=3 * alarms**0.5)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("expected", "settings", "between"),
    [
        (9, {}, (145, 240)),
        (200, {}, (160, 250)),
        (30, {"run_length": 500}, (460, 680)),
    ],
)
def test_the_standardised_cusum_has_the_false_alarms_that_it_should(expected, settings, between):
    counts = np.random.default_rng(3).poisson(expected, (200, 1500))
    alarms = (verdicts("cusum", batch(counts), expected=expected, cusum=settings).level == Level.ALERT).sum()
    assert between[0] < counts.size / alarms < between[1]


def test_cusum_starts_again_after_an_alert():
    found = verdicts("cusum", batch([12, 2, 2, 2]), expected=2)
    assert words(found) == ["alert", "none", "none", "none"]
    assert found.statistic[0].tolist() == [9, 0, 0, 0]


def test_cusum_does_not_alert_on_reaching_h_in_tenths():
    found = verdicts("cusum", batch([1, 1, 1, 1]), expected=0.3, cusum={"k": 0.7, "h": 0.9})
    assert words(found) == ["none", "none", "none", "alert"]


def test_cusum_carries_its_sum_over_an_unknown_period_and_its_share_of_h_over_a_change():
    found = verdicts("cusum", batch([5, NAN, 1, 35], supplied=[2, 2, 2, 25]), cusum={"initial": 3})
    assert found.statistic[0] == pytest.approx([5, NAN, 3, 3 / 6 * 2 + (35 - 25) / 5 - 1], nan_ok=True)


def test_cusum_reads_a_k_above_the_expected_count_as_cases():
    assert verdicts("cusum", batch([30]), expected=16, cusum={"k": 20, "h": 15}).statistic[0, 0] == 10
    assert verdicts("cusum", batch([30]), expected=16, cusum={"k": 0.5, "h": 4}).statistic[0, 0] == 3


def test_cusum_sees_a_slow_rise_that_began_before_the_assessed_periods():
    assert words(verdicts("cusum", batch([2] * 60 + [4] * 7, last=1), expected=2)) == ["alert"]


def test_scan_is_naus_over_a_year_of_windows():
    found = verdicts("scan", batch([2, 8, 9], supplied=[2, 2, 3], last=1))
    assert (found.statistic[0, 0], words(found)) == (17, ["alert"])
    assert found.p_value[0, 0] == naus_tail(17, 5, 26)
    assert verdicts("scan", batch([8, 9], "year", last=1), expected=2).p_value[0, 0] == naus_tail(17, 4, 3)


def test_scan_never_alerts_again_on_an_old_peak():
    found = verdicts("scan", batch([2, 30, 2]), expected=2)
    assert words(found) == ["none", "alert", "none"]
    assert str(found.reason[0, 2]) == "the window's excess lies in earlier periods"


def test_scan_divides_by_the_dispersion():
    series, plan = batch([20, 16], last=1), Plan(expected=6)
    baseline = expect(series, plan)
    baseline.dispersion[:] = 3
    assert judge("scan", series, baseline, plan).p_value[0, 0] == naus_tail(12, 4, 26)


@pytest.mark.parametrize("method", FOUR)
@pytest.mark.parametrize("baseline", [None, "seasonal", "trailing"])
def test_after_five_years_of_zeros_six_cases_signal_and_one_does_not(method, baseline):
    found = verdicts(method, batch([[0] * 270 + [6], [0] * 270 + [1]], last=1), baseline=baseline)
    assert found.level[0, 0] >= Level.ALERT
    assert found.level[1, 0] == Level.NONE
    assert np.isfinite([found.expected, found.statistic, found.threshold, found.chance]).all()


@pytest.mark.parametrize("method", FOUR)
def test_one_case_signals_when_asked_to(method):
    assert (
        verdicts(
            method,
            batch([0] * 270 + [1], last=1),
            baseline="seasonal",
            min_cases=1,
            scan={"alpha": 0.6},
            cusum={"run_length": 20},
        ).level
        >= Level.ALERT
    )


@pytest.mark.parametrize("method", FOUR)
def test_a_supplied_expected_count_of_zero_makes_any_case_a_signal(method):
    assert words(verdicts(method, batch([0, 2], supplied=0.0)))[0] == "none"
    assert verdicts(method, batch([0, 2], supplied=0.0)).level[0, 1] >= Level.ALERT


def varied_counts(series, periods=330):
    rng = np.random.default_rng(4)
    counts = rng.poisson(rng.lognormal(1, 2, (series, 1)) * rng.gamma(8, 1 / 8, (series, periods))).astype(float)
    counts[:, :-1][rng.random((series, periods - 1)) < 0.03] = NAN
    return counts


@pytest.mark.parametrize("method", FOUR)
@pytest.mark.parametrize("settings", [{"baseline": "seasonal"}, {"expected": 3.3}, {"expected": 47}])
def test_upper_is_the_highest_count_that_does_not_signal(method, settings):
    counts = varied_counts(60)
    upper = verdicts(method, batch(counts, last=1), **settings).upper[:, 0]
    for more, signals in ((0, False), (1, True)):
        counts[:, -1] = upper + more
        assert ((verdicts(method, batch(counts, last=1), **settings).level >= Level.ALERT) == signals).all()


@pytest.mark.parametrize("baseline", [None, "seasonal", "trailing"])
def test_a_series_gets_the_same_bits_in_any_company(baseline):
    counts, plan = varied_counts(24), Plan(baseline=baseline)
    counts[::5, :200] = counts[1, :315] = NAN

    def everything(rows):
        series = batch(counts[rows], last=6)
        expectation = expect(series, plan)
        return [value for name in DETECTORS for value in vars(judge(name, series, expectation, plan)).values()]

    together = everything(slice(None))
    for rows in ([0], [1], [7], [23, 5, 11]):
        for whole, part in zip(together, everything(rows), strict=True):
            np.testing.assert_array_equal(whole[rows], part)

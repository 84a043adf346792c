import numpy as np
import pytest

from surveillance.methods.pipeline import expect, judge
from surveillance.methods.plan import Plan
from surveillance.methods.series import Level
from tests.methods.series import series_of


def with_known_mean(counts, expected, last, period="week", **options):
    series, plan = series_of(counts, last, period), Plan(expected=expected, adaptive=options)
    return judge("adaptive", series, expect(series, plan), plan)


@pytest.mark.parametrize(("rate", "period"), [(0.05, "week"), (0.01, "week"), (0.01, "day")])
def test_quiet_periods_alert_at_the_rate_asked_for(rate, period):
    counts = np.random.default_rng(1).poisson(50, (200, 510))
    verdicts = with_known_mean(counts, 50, 500, period, false_alarm_rate=rate)
    assert (verdicts.level == Level.ALERT).mean() == pytest.approx(rate, rel=0.12)
    np.testing.assert_array_equal(verdicts.level == Level.ALERT, verdicts.p_value < rate)


def test_a_raised_week_before_tips_a_doubtful_one():
    levels = with_known_mean([[20, 31], [29, 31], [np.nan, 31]], 20, 1).level[:, 0]
    assert list(levels) == [Level.NONE, Level.ALERT, Level.NONE]


def test_an_ordinary_week_after_an_outbreak_is_quiet():
    assert list(with_known_mean([500, 24], 20, 2).level[0]) == [Level.ALERT, Level.NONE]


def test_one_case_above_the_upper_limit_alerts():
    upper = with_known_mean([25, 0], 20, 1).upper[0, 0]
    assert list(with_known_mean([[25, upper], [25, upper + 1]], 20, 1).level[:, 0]) == [Level.NONE, Level.ALERT]


def test_p_values_stay_between_zero_and_one():
    p_value = with_known_mean([0, 10**9, 10**9], 1000, 3).p_value
    assert ((p_value > 0) & (p_value <= 1)).all()

from statistics import mean, variance

import numpy as np
import pytest
from scipy import stats

from surveillance.methods.pipeline import SHORT_HISTORY, expect
from surveillance.methods.plan import Plan
from surveillance.methods.series import Level
from tests.methods.batches import FOUR, batch, verdicts, words

NAN = np.nan


def latest(counts, period="week", confirmed=False, **settings):
    baseline = expect(batch(counts, period, last=1, confirmed=confirmed), Plan(**settings))
    return baseline.expected[0, -1], baseline.dispersion[0, -1]


def plain_fit(counts):
    n = len(counts)
    spread = variance(counts) / mean(counts) * (n - 1) / (n - 3) * (1 + 1 / n) if any(counts) else 1
    return max(sum(counts), 0.5) / n, max(spread, 1)


def plain_seasonal(counts):
    """The last week's baseline, one reference week at a time."""
    years = [[counts[-1 - back + week] for week in range(-3, 4)] for back in (52, 104, 157, 209, 261)]
    years = [[count for count in year if not np.isnan(count)] for year in years]
    highest = years.pop(years.index(max(years, key=mean)))
    rest = [count for year in years for count in year]
    level, phi = plain_fit(rest)
    law = stats.nbinom(level / (phi - 1), 1 / phi) if phi > 1 else stats.poisson(level)
    return plain_fit(rest + [count for count in highest if law.sf(count - 1) >= 0.001])


@pytest.mark.parametrize("seed", range(25))
def test_seasonal_agrees_with_a_plain_twin(seed):
    rng = np.random.default_rng(seed)
    counts = rng.poisson(rng.lognormal(0, 2) * rng.gamma(4, 1 / 4, 280)).astype(float)
    counts[rng.random(280) < 0.1] = NAN
    counts[-55:-51] += rng.choice([0, 3, 40])
    assert latest(counts, baseline="seasonal") == pytest.approx(plain_seasonal(counts.tolist()))


def test_seasonal_days_are_compared_with_the_same_weekday():
    assert latest([20, 5, 5, 5, 5, 1, 1] * 270 + [0], "day", baseline="seasonal") == (20, 1)


def test_seasonal_months_are_compared_with_their_neighbours_and_years_with_themselves():
    assert latest([9, 6, 1, 1, 1, 1, 1, 1, 1, 1, 1, 3] * 6 + [0], "month", baseline="seasonal")[0] == 6
    assert latest([100, 4, 5, 6, 5, 5, 50], "year", baseline="seasonal")[0] == 5


def test_trailing_is_the_mean_before_the_gap():
    assert latest([50, 3, 4, 5, 4, 30, 30], baseline="trailing", trailing={"periods": 4, "gap": 1}) == (4, 1)


def test_an_unknown_period_is_left_out_and_not_taken_for_zero():
    assert latest([3, NAN, 4, 5, 0], baseline="trailing", trailing={"periods": 4, "gap": 0})[0] == 4


def test_an_estimate_has_a_floor():
    assert latest([0] * 300, baseline="seasonal") == (0.5 / 35, 1)


@pytest.mark.parametrize(("baseline", "weeks_later"), [("seasonal", 52), ("trailing", 9), (None, 52), (None, 9)])
def test_a_past_outbreak_does_not_hide_the_next(baseline, weeks_later):
    counts = np.random.default_rng(5).poisson(2.5, 400)
    counts[-1 - weeks_later :][:4] = [9, 41, 45, 17]
    counts[-1] = 20
    assert words(verdicts("texas", batch(counts, last=1), baseline=baseline)) == ["action"]


@pytest.mark.parametrize("baseline", ["seasonal", "trailing"])
def test_confirmed_outbreaks_are_left_out_however_many_there_were(baseline):
    counts = np.array([4.0] * 300)
    for back in (4, 5, 9, 10, 13, 52, 53, 104, 105):
        counts[-1 - back] = 30
    assert latest(counts, baseline=baseline)[0] > 5
    assert latest(counts, confirmed=counts > 4, baseline=baseline) == (4, 1)


def test_eight_weeks_are_too_few_for_seasonal_and_enough_for_the_default():
    series = batch([3] * 8 + [15], last=1)
    found = verdicts("poisson", series, baseline="seasonal")
    assert words(found) == ["not_assessed"]
    assert "needs 3 years of history" in str(found.reason[0, 0])
    found = verdicts("poisson", series)
    assert (words(found), found.reason[0, 0]) == (["alert"], SHORT_HISTORY)


def test_the_default_takes_a_supplied_count_where_there_is_one():
    found = verdicts("poisson", batch([5] * 30, last=2, supplied=[NAN] * 29 + [0.5]))
    assert found.expected[0] == pytest.approx([5, 0.5], rel=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("method", FOUR)
def test_dispersion_keeps_false_alarms_near_their_rate(method):
    series = batch(np.random.default_rng(6).negative_binomial(5, 1 / 5, (150, 360)), last=40)

    def false_alarms(**settings):
        return (verdicts(method, series, baseline="seasonal", **settings).level >= Level.ALERT).mean()

    nominal = {"texas": 0.05, "poisson": 0.05, "cusum": 1 / 100, "scan": 0.003}[method]
    assert false_alarms() < 1.3 * nominal < false_alarms(dispersion=False) / 2

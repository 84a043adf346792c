import numpy as np
import pandas as pd
import pytest

from surveillance.methods.series import Level
from tests.methods.series import in_words, real_table, series_from, series_of, verdicts_of

pytestmark = pytest.mark.filterwarnings("error")

WEEKS = [2, 4, 2, 4, 2, 4, 3]  # mean 3, standard deviation 1


@pytest.mark.parametrize("variant", ["C1", "C2", "C3"])
def test_thresholds_and_alarms_are_those_of_r(shared, variant):
    answers = pd.read_csv(shared / "expected" / "ears_newport.csv").query("method == @variant")
    table = real_table(shared, "salmonella_newport").loc[["all"], : answers.period_start.max()]
    verdicts = verdicts_of("ears", series_from(table, answers.period_start.min()), variant=variant)
    np.testing.assert_allclose(verdicts.threshold[0], answers.threshold, rtol=0, atol=1e-9)
    np.testing.assert_array_equal(verdicts.level[0] == Level.ALERT, answers.alarm)


@pytest.mark.parametrize(("variant", "gap"), [("C1", []), ("C2", [50, 50])])
def test_the_threshold_is_the_mean_and_3_09_standard_deviations(variant, gap):
    verdicts = verdicts_of("ears", series_of([[*WEEKS, *gap, 6], [*WEEKS, *gap, 7]]), variant=variant)
    assert verdicts.threshold[:, 0] == pytest.approx(6.090232)
    assert list(verdicts.level[:, 0]) == [Level.NONE, Level.ALERT]


def test_the_published_c3_sees_a_jump_a_week_before_that_of_r():
    series = series_of([*WEEKS, *WEEKS, 30, 3], last=2)
    assert list(verdicts_of("ears", series, variant="C3").level[0]) == [Level.NONE, Level.ALERT]
    assert list(verdicts_of("ears", series, variant="C3-published").level[0]) == [Level.ALERT, Level.ALERT]


@pytest.mark.parametrize("variant", ["C1", "C2", "C3", "C3-published"])
def test_a_flat_baseline_gives_no_nan(variant):
    verdicts = verdicts_of("ears", series_of([0] * 20 + [6, 6, 0], last=5), variant=variant)
    assert np.isfinite(verdicts.threshold).all()
    assert (verdicts.p_value > 0).all()
    assert (verdicts.level == Level.ALERT).any()


def test_min_sd_keeps_one_case_after_zeros_quiet():
    series = series_of([0] * 7 + [1])
    assert verdicts_of("ears", series).level == Level.ALERT
    assert verdicts_of("ears", series, min_sd=0.5).level == Level.NONE


@pytest.mark.parametrize("counts", [[9], [*WEEKS[1:], 9], [*WEEKS, np.nan, 9]])
def test_an_incomplete_baseline_is_not_assessed(counts):
    verdicts = verdicts_of("ears", series_of(counts))
    assert (verdicts.level, in_words(verdicts.reason)) == (
        Level.NOT_ASSESSED,
        ["needs the 7 periods before, all known"],
    )

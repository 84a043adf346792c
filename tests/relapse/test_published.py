"""The tables of Però's thesis, from records built to its counts."""

import pandas as pd
import pytest
from scipy.special import ndtr

from tests.relapse.cohorts import limits, row, thesis_cohort

# The thesis takes z as 1.96, which is the quantile of a level just over 95%.
ITS_LEVEL = float(2 * ndtr(1.96) - 1)


@pytest.mark.slow
def test_every_published_risk_measure(shared, study):
    published = pd.read_csv(shared / "expected" / "relapse_published.csv", dtype={"table": str})
    assert len(published) == 96
    assert published["estimate"].notna().all()
    assert published[["wald_lower", "test_based_lower"]].notna().any().all()
    for counts, rows in published.groupby(["relapses_exposed", "relapses_unexposed"]):
        records = thesis_cohort(*([int(count) for count in arm.split()] for arm in counts))
        ours = study(records, confidence=ITS_LEVEL).indicators
        for theirs in rows.to_dict("records"):
            episodes = theirs["episode_order"].replace("all", "relapses")
            for interval in ("wald", "test_based"):
                printed = [theirs["estimate"], theirs[f"{interval}_lower"], theirs[f"{interval}_upper"]]
                found = limits(row(ours, theirs["measure"], episodes, interval=interval))
                for value, answer in zip(found, printed, strict=True):
                    assert pd.isna(answer) or value == pytest.approx(answer, abs=1e-5), theirs


def test_rate_ratios_of_table_5_5_and_the_warning_that_the_global_one_misleads(study):
    result = study(thesis_cohort([900, 810, 729, 656], [300, 90, 27, 8]))
    ratios = [row(result.indicators, "rate_ratio", episodes)["estimate"] for episodes in (1, 2, 3, 4, "relapses")]
    assert ratios == pytest.approx([14.39, 13.87, 13.26, 12.73, 8.57], abs=0.01)
    days = [row(result.indicators, "days", "relapses", arm)["estimate"] for arm in ("exposed", "unexposed")]
    assert days == [909_300, 1_069_500]
    assert row(result.indicators, "mean_relapses", "relapses", "exposed")["estimate"] == pytest.approx(3.095)
    assert row(result.indicators, "mean_episode_length", "relapses")["estimate"] == pytest.approx(60)
    assert row(result.indicators, "risk_ratio_homogeneity", "relapses", by="episode_order")["p_value"] > 0.99
    assert str(result.summary.warnings[0]).startswith(
        "Adjusted for episode order, the rate ratio moves from 8.57 to 13.9."
    )
    assert "relapses came 8.6 times as often as without" in str(result.headline)
    assert "may mislead" in str(result.headline)


def test_an_effect_that_fades_with_each_relapse_is_flagged(study):
    result = study(thesis_cohort([300, 90, 27, 8], [900, 630, 315, 94]))
    assert str(result.summary.warnings[0]).startswith(
        "The effect of smoke differs by episode order (p < 0.001 for rates"
    )


def test_equal_arms_have_no_test_based_interval(study):
    found = study(thesis_cohort([800, 600, 402, 201], [800, 600, 402, 201])).indicators
    assert limits(row(found, "risk_difference", 1, interval="wald")) == pytest.approx(
        [0, -0.035062, 0.035062], abs=1e-5
    )
    for measure in ("risk_difference", "rate_ratio", "attributable_fraction_total"):
        blank = row(found, measure, 1, interval="test_based")
        assert pd.isna(blank["lower"])
        assert "chi is 0" in blank["note"]

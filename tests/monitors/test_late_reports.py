import numpy as np
import pandas as pd
import pytest

from surveillance.methods.late_reports import final_counts, shares_reported
from tests.benchmarks.late_reports import on_hus, on_steady_delays
from tests.records import MONITOR


@pytest.mark.slow
def test_with_steady_delays_the_range_holds_the_final_count_nine_times_in_ten():
    judged = on_steady_delays(replicates=120)
    assert 0.84 <= judged["covered"] <= 0.97
    assert judged["error"] < judged["raw_error"] / 3


@pytest.mark.parametrize("period", ["week", "day"])
def test_in_the_hus_outbreak_the_estimate_is_nearer_the_final_count_than_the_raw_count(shared, period):
    judged = on_hus(shared / "data/hus_2011_cases.csv", period)
    assert judged["error"] < 0.75 * judged["raw_error"]


def test_completeness_follows_a_known_delay():
    # Each day's 100 cases are reported a quarter at a time, over four days.
    age, delay = (grid.ravel() for grid in np.meshgrid(np.arange(60), np.arange(4)))
    known = delay <= age
    shares = shares_reported(age[known], delay[known], np.full(known.sum(), 25), np.random.default_rng(1))
    assert np.median(shares, axis=0) == pytest.approx([0.25, 0.5, 0.75, 1], abs=0.01)
    final = final_counts(np.array([700.0, 550]), np.array([13, 6]), np.array([7, 0]), shares, np.random.default_rng(1))
    assert final.likely == pytest.approx([700, 700], abs=5)


def test_too_few_reports_give_no_estimate_and_prompt_reports_need_none():
    ages, random = np.arange(40), np.random.default_rng(1)
    assert shares_reported(ages[:20], np.zeros(20, int), np.ones(20, int), random) is None
    assert (shares_reported(ages, np.zeros(40, int), np.ones(40, int), random) == 1).all()


@pytest.mark.slow
def test_the_bulletin_gives_the_likely_final_count(site, shared):
    site.configure(MONITOR.replace('condition = "flu"', 'condition = "hus"'))
    site.given(cases=shared / "data/hus_2011_cases.csv")
    page = site.run("2011-06-07").bulletin.read_text()
    cases = pd.read_csv(shared / "data/hus_2011_cases.csv")
    week = cases[cases["onset_date"].between("2011-05-30", "2011-06-05")]
    assert f"{(week['report_date'] <= '2011-06-07').sum()} cases in the week of 30 May" in page
    lower, upper = (
        page.partition("the final count is likely to be ")[2].partition("(")[2].partition(")")[0].split(" to ")
    )
    assert int(lower) <= len(week) <= int(upper)

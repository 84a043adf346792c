"""Germany's 2011 outbreak of Salmonella Newport, from sprouts."""

import shutil
from datetime import date

import pandas as pd
import pytest

from tests.methods.batches import FOUR
from tests.monitors.nights import assessed
from tests.sites import TrialSite

MONITORS = [{"methods": FOUR, "baseline": "seasonal", "texas": {"alert": 0.05, "action": 0.01}}, {}]


@pytest.fixture(scope="module")
def counts(shared):
    counts = pd.read_csv(shared / "data/salmonella_newport_weekly.csv", parse_dates=["period_start"])
    return counts.assign(condition="salmonella-newport")


@pytest.fixture(scope="module")
def as_it_was(empty_site, counts, tmp_path_factory):
    site = TrialSite(shutil.copytree(empty_site, tmp_path_factory.mktemp("newport") / "site"))
    site.given(counts=counts)
    return site


def national(site, as_of, monitor):
    return assessed(site, as_of, **monitor)[1].query("area == 'all'")


@pytest.mark.parametrize("monitor", MONITORS)
def test_the_outbreak_is_an_action_for_every_method_to_see(as_it_was, monitor):
    week = national(as_it_was, date(2011, 11, 14), monitor).query("period_start == '2011-11-07'").set_index("method")
    assert week.loc["texas", "level"] == "action"
    assert set(week["level"]) == {"alert", "action"}
    assert set(week["observed"]) == {41}


@pytest.mark.parametrize("monitor", MONITORS)
def test_june_is_quiet(as_it_was, monitor):
    assert set(national(as_it_was, date(2011, 6, 6), monitor)["level"]) == {"none"}


@pytest.mark.slow
@pytest.mark.parametrize("monitor", MONITORS)
def test_the_same_outbreak_a_year_later_is_an_action_again(site, counts, monitor):
    counts = counts.copy()
    outbreak, again = (
        counts["period_start"].between(*span) for span in [("2011-10-31", "2011-11-21"), ("2012-10-29", "2012-11-19")]
    )
    counts.loc[again, "observed"] = counts.loc[outbreak, "observed"].to_numpy()
    site.given(counts=counts)
    texas = national(site, date(2012, 11, 12), monitor).query("method == 'texas'").iloc[-1]
    assert (texas["observed"], texas["level"]) == (41, "action")
    assert texas["expected"] < 4

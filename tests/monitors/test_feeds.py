from datetime import date, timedelta

import numpy as np
import pandas as pd
import pytest

from tests.records import MONITOR, monday, text_of, weekly

LAST = date(2024, 6, 2)
WATCH_ALL = '[[monitor]]\nname = "all"\ncondition = "*"\nexpected = 500\nmethods = ["poisson"]\n'


def daily(*rates, last=LAST, **columns):
    """Cases a day, for 21 days at each rate."""
    days = pd.date_range(end=last, periods=21 * len(rates))
    return pd.DataFrame({"condition": "flu", "onset_date": days.repeat(np.repeat(rates, 21))} | columns)


@pytest.mark.slow
def test_a_daily_feed_that_stopped_three_weeks_ago_leads_the_bulletin(site, mailbox):
    site.configure(WATCH_ALL + mailbox.toml + 'all_clear = "off"')
    site.given(cases=daily(3, 3, 3))
    site.run(LAST + timedelta(22))
    (message,) = mailbox.messages
    assert message["Subject"] == "Surveillance, 24 Jun: no data since 2 Jun"
    assert 'WARNING No data since 2 June 2024 from the feed "cases", 22 days ago.' in text_of(message)
    assert "no alerts" not in text_of(message).lower()


@pytest.mark.slow
def test_one_feed_that_stops_is_seen_though_another_goes_on(site):
    site.configure(WATCH_ALL)
    site.load("cases", daily(3, 3, 3), feed="laboratory")
    site.load("cases", daily(3, 3, 3, 3, last=LAST + timedelta(21)), feed="hospital")
    page = site.run(LAST + timedelta(22)).bulletin.read_text()
    assert "from the feed &#34;laboratory&#34;" in page
    assert "from the feed &#34;hospital&#34;" not in page


def test_a_feed_far_below_its_habit_is_a_finding(site):
    site.configure(WATCH_ALL)
    site.given(cases=daily(20, 20, 20, 2))
    assert site.run(LAST + timedelta(1)).headline == "a feed has dropped"


@pytest.mark.slow
def test_a_condition_that_goes_quiet_while_its_feed_goes_on_is_no_finding(site):
    site.configure(WATCH_ALL)
    site.given(cases=pd.concat([daily(3, 3, 3, 3), daily(1, 0, 0, 0, condition="mumps")]))
    assert site.run(LAST + timedelta(1)).headline == "all clear"


@pytest.mark.slow
def test_weekends_and_the_usual_gaps_of_a_sparse_feed_are_no_finding(site):
    site.configure(WATCH_ALL)
    weekdays = pd.bdate_range(end="2024-05-31", periods=80).repeat(10)
    site.load(
        "cases", pd.DataFrame({"condition": "flu", "onset_date": weekdays, "report_date": weekdays}), feed="office"
    )
    fortnightly = pd.date_range(end="2024-05-10", periods=12, freq="14D")
    site.load("cases", pd.DataFrame({"condition": "mumps", "onset_date": fortnightly}), feed="rare")
    assert site.run("2024-06-04").headline == "all clear"


@pytest.mark.slow
def test_tallies_that_a_line_list_took_over_are_not_a_silent_feed(site):
    site.configure(WATCH_ALL)
    site.given(counts=weekly(*[20] * 10), cases=daily(3, 3, 3, 3))
    assert site.run(LAST + timedelta(1)).headline == "all clear"


@pytest.mark.slow
@pytest.mark.parametrize(("patience", "finds"), [(0, False), (2, True), (30, False)])
def test_a_feeds_patience_can_be_set(site, patience, finds):
    site.configure(MONITOR + f'[[feed]]\nname = "counts"\nkind = "counts"\nsilent_after_days = {patience}')
    site.given(counts=weekly(*[2] * 10))
    assert site.run(monday(13)).headline.startswith("no data since") == finds

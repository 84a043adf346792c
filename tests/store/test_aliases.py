from datetime import date

import pandas as pd
import pytest

from surveillance import SurveillanceError
from surveillance.core.options import parse
from surveillance.settings import Settings
from surveillance.store.aliases import Aliases
from tests.monitors.nights import AS_OF, line_list, snapshot_of
from tests.tiny import answer, tiny


@pytest.fixture
def joined(empty_store):
    aliases = Aliases(empty_store, {"flu": "flu", "grippe": "flu"}, {"new": "new", "old": "new", "o'ld": "new"})

    def join(kind, rows):
        return aliases.joined(kind, tiny(empty_store, rows, like=empty_store.table(kind)))

    return join


def test_a_case_that_is_sent_again_under_the_new_name_counts_once(joined):
    cases = """
        condition  case_id  onset_date  area   feed  load_id
        grippe     resent   2024-03-01  old    lab   1
        flu        resent   2024-03-02  o'ld   lab   2
        grippe     reused   2023-03-01  old    lab   1
        flu        reused   2024-03-01  -      lab   2
        grippe     senders  2024-03-01  north  lab   1
        flu        senders  2024-03-02  north  gp    2
        mumps      resent   2024-03-01  old    lab   1
    """
    assert answer(joined("cases", cases), "condition, case_id, area, load_id") == [
        ("flu", "resent", "new", 2),
        ("flu", "reused", "new", 1),
        ("flu", "reused", None, 2),
        ("flu", "senders", "north", 1),
        ("flu", "senders", "north", 2),
        ("mumps", "resent", "new", 1),
    ]


def test_figures_side_by_side_add_up_and_others_are_corrections(joined):
    counts = """
        condition  area  period  period_start  observed  load_id
        mumps      old   week    2024-03-04    3         1
        mumps      new   week    2024-03-04    5         1
        mumps      old   week    2024-03-11    2         1
        mumps      new   week    2024-03-11    6         2
        mumps      old   week    2024-03-18    -         1
        mumps      new   week    2024-03-18    7         1
        grippe     -     week    2024-03-04    40        1
        flu        -     week    2024-03-04    41        2
        grippe     -     week    2024-03-11    50        1
        flu        -     week    2024-03-11    0         2
    """
    kept = answer(joined("counts", counts), "condition, area, observed")
    assert kept == [("flu", None, each) for each in (0, 41, 50)] + [("mumps", "new", each) for each in (2, 3, 5, 6, 7)]


def test_a_census_under_both_codes_counts_once(joined):
    populations = "area year population load_id\n old 2019 90 1\n old 2020 100 1\n new 2020 100 2"
    assert answer(joined("populations", populations), "area, year, population") == [
        ("new", 2019, 90),
        ("new", 2020, 100),
    ]


def test_joined_areas_have_one_centre_and_no_border_between_them(joined):
    areas = "area name load_id\n new Oglala 1\n old Shannon 2\n north North 1"
    assert answer(joined("areas", areas), "area, name") == [("new", "Oglala"), ("north", "North")]
    borders = "area neighbour\n old new\n old north\n new north\n north old"
    assert answer(joined("neighbours", borders), "area, neighbour") == [("new", "north"), ("north", "new")]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"areas": {"a": {"aliases": ["x"]}, "b": {"aliases": ["x"]}}}, r'also belongs to \[areas."a"\]'),
        ({"conditions": {"a": {"aliases": ["B"]}, "b": {"gap_days": 3}}}, r'also belongs to \[conditions."b"\]'),
        ({"areas": {"a": {"aliases": ["all"]}}}, "a meaning of its own"),
    ],
)
def test_an_alias_has_one_meaning(settings, words):
    with pytest.raises(SurveillanceError, match=words):
        parse(Settings, settings, "surveillance.toml")


def test_a_monitor_that_names_an_alias_watches_the_joint_condition():
    monitors = [{"name": "a", "condition": "Grippe"}, {"name": "b", "condition": "*", "leave_out": ["grippe"]}]
    settings = parse(Settings, {"conditions": {"flu": {"aliases": "grippe"}}, "monitor": monitors}, "")
    assert [monitor.watches("flu") for monitor in settings.monitors] == [True, False]


@pytest.mark.slow
def test_a_renamed_condition_is_one_series_for_analysts_and_stays_as_it_was_stored(site):
    names = ["Hand, Foot Mouth Disease"] * 2 + ["HFMD"] * 2
    weeks = ["2016-W51", "2016-W52", "2017-W01", "2017-W02"]
    site.given(counts=pd.DataFrame({"epi_week": weeks, "disease": names, "cases": [500, 480, 510, 530]}))
    site.configure('[conditions.HFMD]\naliases = ["hand, foot mouth disease"]')
    site.given()
    weekly = site.rows("window_counts", "condition, observed", "period = 'week'")
    assert weekly == [("HFMD", each) for each in (480, 500, 510, 530)]
    assert site.rows("counts", "condition") == [(name,) for name in sorted(names)]


@pytest.mark.slow
def test_episodes_under_two_names_merge_by_the_joint_gap(site):
    site.configure('[conditions.Asthma]\naliases = ["wheeze"]\ngap_days = 6')
    site.given(episodes="person_id condition start_date\n a asthma 2024-01-01\n a wheeze 2024-01-05")
    assert site.rows("episode_order", "condition, end_date") == [("Asthma", "2024-01-05")]
    with snapshot_of(site) as snapshot:
        assert answer(snapshot["episode_order"], "condition, end_date") == [("Asthma", "2024-01-05")]


@pytest.mark.slow
def test_a_replay_keeps_the_aliases_of_its_night_and_cluster_tests_follow_todays(site):
    monitor = '[[monitor]]\nname = "flu"\ncondition = "flu"\nmethods = "poisson"\n'
    site.configure(monitor)
    site.given(
        cases=pd.concat([line_list([7] * 60 + [0] * 2, area="46113"), line_list([7, 7], "grippe", area="46102")])
    )
    apart = site.run(AS_OF, email=False)
    site.configure(monitor + '[areas."46102"]\naliases = ["46113"]\n[conditions.flu]\naliases = ["grippe"]')
    together = site.run(date(2024, 6, 4), email=False)
    assert site.cluster("scan", condition="grippe", window=30).cases == 7 * 62
    site.configure(monitor)

    assert set(site.replay(apart.run_id)["area"]) == {"46113", "all"}
    joint = site.replay(together.run_id).query("period_start >= '2024-05-06'")
    assert (set(joint["area"]), set(joint["observed"].dropna()) - {0}) == ({"46102", "all"}, {7})

"""Cluster tests on a site's records, and Kulldorff's scan at night."""

import json
import re
import shutil
from datetime import date

import numpy as np
import pandas as pd
import pytest

from surveillance import InputError, cluster
from surveillance.monitors.kulldorff import cluster_signals
from surveillance.store import as_known, reading
from surveillance.store.migrations import FIRST_RELEASED_FORMAT
from surveillance.text.tables import plain
from tests.catalogue import english_of
from tests.sites import TrialSite, table

MONDAY = date(2024, 7, 1)
AREAS = pd.DataFrame(
    {"area": [f"0{n}" for n in range(8)], "name": [f"Town {n}" for n in "ABCDEFGH"], "x": 10.0 * np.arange(8), "y": 0.0}
)
MONITOR = """
    [[monitor]]
    name = "map"
    condition = "hepatitis"
    methods = ["kulldorff"]
    kulldorff = { max_radius = 15, max_days = 14, replicates = 999 }
"""


def line_list(outbreak=()):
    """A case in each area every week for half a year, and 9 more in the last four days in each area of the outbreak."""
    rows = [(np.datetime64("2024-01-01") + 7 * week + n % 7, f"0{n}") for week in range(26) for n in range(8)]
    rows += [(np.datetime64("2024-06-27") + n % 4, area) for area in outbreak for n in range(9)]
    return pd.DataFrame(rows, columns=["onset_date", "area"]).assign(condition="hepatitis")


@pytest.fixture(scope="module")
def outbreak_site(empty_site, tmp_path_factory):
    """A site after the night that follows an outbreak across a border. Its tests only read it."""
    site = TrialSite(shutil.copytree(empty_site, tmp_path_factory.mktemp("outbreak") / "site"))
    site.configure(MONITOR)
    site.given(cases=line_list(["00", "01"]), areas=AREAS)
    assert not site.run(MONDAY, email=False).problems
    return site


def stored_signals(site):
    return plain(site.query("FROM signals"))


def scanned(site, week="2024-06-24", settings=MONITOR, **known):
    """The scan's own rows for one week, without the rest of a night."""
    site.configure(settings)
    starts = np.array([week], "datetime64[D]")
    with reading(site.layout) as store, as_known(store, site.settings, (starts[0] + 7).item(), **known) as snapshot:
        rows = plain(cluster_signals(snapshot, site.settings.monitor("map"), ["hepatitis"], "week", starts))
    for row in rows:
        assert (row["reason"] is None) == (row["reason_code"] is None)
        if row["reason"]:
            pattern = re.sub(r"\\{.*?\\}", ".+", re.escape(english_of(row["reason_code"])))
            assert re.match(pattern, row["reason"])
    return rows


@pytest.mark.slow
def test_an_outbreak_across_a_border_is_one_signal(outbreak_site):
    (signal,) = stored_signals(outbreak_site)
    assert (signal["area"], signal["level"], signal["period_start"]) == ("around Town A", "action", "2024-06-24")
    assert (signal["cluster_areas"], signal["cluster_start"]) == (["00", "01"], "2024-06-27")
    assert (signal["observed"], signal["p_value"], signal["recurrence_days"]) == (18, 0.001, 7000)
    assert signal["expected"] == pytest.approx(70 * 22 / 226)
    assert signal["statistic"] > signal["threshold"]
    assert (
        signal["reason"] == "18 cases in Town A and Town B from 27 June to 30 June 2024, where about 6.8 were expected."
    )
    (again,) = scanned(outbreak_site)
    assert again.pop("reason_code") == "cluster_found"
    assert again == {column: signal[column] for column in again}


@pytest.mark.slow
def test_a_quiet_week_and_an_outbreak_not_yet_known(site):
    site.given(cases=line_list(["00", "01"]), areas=AREAS)
    site.configure(MONITOR)
    site.run(date(2024, 6, 29), email=False)
    (signal,) = stored_signals(site)
    assert (signal["area"], signal["level"], signal["period_start"]) == ("all", "none", "2024-06-17")
    assert scanned(site, "2024-06-17")[0]["reason_code"] is None


def test_a_cluster_with_no_new_case_stops_signalling(outbreak_site):
    (signal,) = scanned(outbreak_site, "2024-07-01")
    assert (signal["area"], signal["level"]) == ("all", "none")
    assert signal["recurrence_days"] > 365
    assert "no case for 7 days" in signal["reason"]
    assert signal["reason_code"] == "cluster_has_passed"


def test_cases_own_coordinates_never_reach_the_signal(site):
    cases = line_list(["00", "01"]).merge(AREAS[["area", "x", "y"]]).drop(columns="area")
    site.given(cases=cases.assign(x=cases["x"] + 4321.5))
    (signal,) = scanned(site)
    assert (signal["area"], signal["observed"], signal["cluster_areas"]) == ("around a place with no area", 18, None)
    assert signal["reason"].startswith("18 cases from 27 June")
    assert "432" not in signal["reason"]


def test_a_quiet_week_says_which_cases_were_not_on_the_map(site):
    site.given(cases=line_list(), areas=AREAS[1:])
    (signal,) = scanned(site)
    assert (signal["level"], signal["reason_code"]) == ("none", "cluster_left_out_unplaced")
    assert signal["reason"] == "Left out 26 cases with no coordinates."


def test_cases_at_longitude_0_latitude_0_raise_no_alert_except_in_a_first_release_s_replay(site):
    cases = line_list(["nowhere"]).merge(AREAS, how="left")
    places = {"longitude": (10 + cases["x"] / 70).fillna(0), "latitude": (50 + cases["y"]).fillna(0)}
    site.given(cases=cases[["condition", "onset_date"]].assign(**places))
    (signal,) = scanned(site)
    assert (signal["level"], signal["reason_code"]) == ("none", "cluster_unlocated")
    assert "longitude 0, latitude 0 is taken to mean an unknown place, for 9 cases" in signal["reason"]
    (signal,) = scanned(site, format_version=FIRST_RELEASED_FORMAT)
    assert (signal["level"], signal["observed"]) == ("action", 9)


@pytest.mark.slow
def test_weekly_counts_are_watched_too(site):
    cases = line_list(["06", "07"])
    week = cases["onset_date"] - pd.to_timedelta(cases["onset_date"].dt.day_of_week, unit="D")
    counts = cases.assign(period_start=week).groupby(["condition", "area", "period_start"]).size().rename("observed")
    site.given(counts=counts.reset_index(), areas=AREAS)
    (signal,) = scanned(site)
    assert (signal["cluster_areas"], signal["observed"], signal["cluster_start"]) == (
        ["06", "07"],
        20,
        "2024-06-24",
    )
    assert scanned(site, "2024-07-01")[0]["level"] == "not_assessed"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("records", "change", "reason"),
    [
        ({"cases": line_list(["00"])}, "999", "No recent case has coordinates"),
        ({"cases": line_list()[-3:], "areas": AREAS}, "999", "Too few cases"),
        ({"cases": line_list()[-12:], "areas": AREAS}, "999", "none earlier to compare"),
        ({"cases": line_list(["00"]), "areas": AREAS}, "19", "too few to reach alert_days"),
    ],
)
def test_what_cannot_be_scanned_is_not_called_quiet(site, records, change, reason):
    site.given(**records)
    (signal,) = scanned(site, settings=MONITOR.replace("999", change))
    assert signal["level"] == "not_assessed"
    assert reason in signal["reason"]


@pytest.mark.slow
def test_a_condition_is_tested_with_the_site_s_areas_and_neighbours(site, cli):
    cases = line_list(["00", "01"])
    neighbours = pd.DataFrame({"area": AREAS["area"][:-1].to_numpy(), "neighbour": AREAS["area"][1:].to_numpy()})
    site.given(cases=pd.concat([cases, line_list().assign(condition="other")]), areas=AREAS, neighbours=neighbours)
    on_file = cluster("knox", cases, areas=AREAS, space=10, days=3)
    on_site = site.cluster("knox", condition="Hepatitis", space=10, days=3)
    assert (on_site.cases, on_site.statistic, on_site.expected) == (226, on_file.statistic, on_file.expected)
    assert "Of 8 areas, 2 are marked" in " ".join(
        cli("--site", site.path, "cluster", "grimson", "--condition", "hepatitis").stdout.split()
    )
    with pytest.raises(InputError, match='Did you mean "hepatitis"'):
        site.cluster("mantel", condition="hepatitus")


@pytest.mark.slow
def test_a_site_s_counts_and_episodes_can_be_scanned(site):
    site.given(
        counts=pd.DataFrame({"condition": "tb", "year": range(2001, 2007), "observed": [5, 5, 30, 5, 5, 5]}),
        episodes=pd.DataFrame(
            {"condition": "asthma", "person_id": list("abcde"), "start_date": ["2024-01-01"] + ["2024-06-01"] * 4}
        ),
    )
    assert site.cluster("scan", condition="tb", window=1).statistic == 30
    assert site.cluster("scan", condition="asthma", window=5).statistic == 4


@pytest.mark.slow
def test_a_site_s_records_are_read_in_their_most_detailed_kind_and_shortest_period(site):
    site.given(cases="condition onset_date\n flu 2024-01-01")
    site.given(counts="condition year observed\n flu 2023 9\n tb 2023 9")
    site.given(counts="condition period period_start observed\n tb week 2024-01-01 4\n tb week 2024-01-08 5")
    with reading(site.layout) as store, as_known(store, site.settings, MONDAY) as snapshot:
        kinds = snapshot.select("clusters/conditions").frame()
        counts = snapshot.select("clusters/counts", condition="tb").frame()
    assert sorted(kinds.to_numpy().tolist()) == [["flu", "cases"], ["tb", "counts"]]
    assert counts[["period", "observed"]].to_numpy().tolist() == [["week", 4], ["week", 5]]


def test_unless_drops_a_site_s_cases(outbreak_site, cli):
    flags = [
        "--condition",
        "hepatitis",
        "--unless",
        "area=00",
        "--unless",
        "area=01",
        "--replicates",
        "19",
        "--format",
        "json",
    ]
    assert json.loads(cli("--site", outbreak_site.path, "cluster", "mantel", *flags).stdout)["cases"] == 6 * 26


def test_an_area_that_never_had_a_case_is_a_zero_if_the_feed_leaves_zeros_out(site):
    site.load(
        "counts", table("condition area year observed\n tb a 2023 9\n tb b 2023 9\n tb c 2023 1"), absent_is_zero=True
    )
    chain = table("area neighbour\n a b\n b c\n c d\n d e\n e f\n f g\n g h")
    result = site.cluster("grimson", condition="tb", neighbours=chain)
    assert (result["cells"], result["marked"]) == (8, 2)
    assert not any("absent" in note for note in result.notes)


def test_the_night_s_alert_leads_to_its_cases(outbreak_site, cli):
    ((alert, area),) = outbreak_site.rows("alerts", "alert_id, area")
    assert area == "around Town A"
    tested = cli("--site", outbreak_site.path, "cluster", "mantel", "--alert", alert, "--format", "json")
    assert json.loads(tested.stdout)["cases"] == 18

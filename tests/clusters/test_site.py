"""Cluster tests on a site's records, and Kulldorff's scan at night."""

import json
from datetime import date

import numpy as np
import pandas as pd
import pytest

from surveillance import InputError, cluster
from surveillance.monitors.assessment import assess
from surveillance.store import as_known, reading
from surveillance.store.known import shadowed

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


def signals(site, as_of=MONDAY, settings=MONITOR):
    site.configure(settings)
    with reading(site.layout) as store, as_known(store, site.settings, as_of) as snapshot, shadowed(snapshot):
        assess(store, site.settings.monitor("map"), site.settings, as_of)
        return store.duckdb.sql("FROM monitor_signals ORDER BY p_value, area").to_arrow_table().to_pylist()


def test_an_outbreak_across_a_border_is_one_signal(site):
    site.given(cases=line_list(["00", "01"]), areas=AREAS)
    (signal,) = signals(site)
    assert (signal["area"], signal["level"], signal["period_start"]) == ("around Town A", "action", date(2024, 6, 24))
    assert (signal["cluster_areas"], signal["cluster_start"]) == (["00", "01"], date(2024, 6, 27))
    assert (signal["observed"], signal["p_value"], signal["recurrence_days"]) == (18, 0.001, 7000)
    assert signal["expected"] == pytest.approx(70 * 22 / 226)
    assert signal["statistic"] > signal["threshold"]
    assert (
        signal["reason"] == "18 cases in Town A and Town B from 27 June to 30 June 2024, where about 6.8 were expected."
    )
    assert signals(site) == [signal]


def test_a_quiet_week_and_an_outbreak_not_yet_known(site):
    site.given(cases=line_list(["00", "01"]), areas=AREAS)
    (signal,) = signals(site, as_of=date(2024, 6, 29))
    assert (signal["area"], signal["level"], signal["period_start"]) == ("all", "none", date(2024, 6, 17))


def test_a_cluster_with_no_new_case_stops_signalling(site):
    site.given(cases=line_list(["00", "01"]), areas=AREAS)
    (signal,) = signals(site, as_of=date(2024, 7, 8))
    assert (signal["area"], signal["level"]) == ("all", "none")
    assert signal["recurrence_days"] > 365
    assert "no case for 7 days" in signal["reason"]


def test_cases_own_coordinates_never_reach_the_signal(site):
    cases = line_list(["00", "01"]).merge(AREAS[["area", "x", "y"]]).drop(columns="area")
    site.given(cases=cases.assign(x=cases["x"] + 4321.5))
    (signal,) = signals(site)
    assert (signal["area"], signal["observed"], signal["cluster_areas"]) == ("around a place with no area", 18, None)
    assert "432" not in signal["reason"]


def test_weekly_counts_are_watched_too(site):
    cases = line_list(["06", "07"])
    week = cases["onset_date"] - pd.to_timedelta(cases["onset_date"].dt.day_of_week, unit="D")
    counts = cases.assign(period_start=week).groupby(["condition", "area", "period_start"]).size().rename("observed")
    site.given(counts=counts.reset_index(), areas=AREAS)
    (signal,) = signals(site)
    assert (signal["cluster_areas"], signal["observed"], signal["cluster_start"]) == (
        ["06", "07"],
        20,
        date(2024, 6, 24),
    )
    assert signals(site, as_of=date(2024, 7, 8))[0]["level"] == "not_assessed"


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
    (signal,) = signals(site, settings=MONITOR.replace("999", change))
    assert signal["level"] == "not_assessed"
    assert reason in signal["reason"]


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


def test_a_site_s_counts_and_episodes_can_be_scanned(site):
    site.given(
        counts=pd.DataFrame({"condition": "tb", "year": range(2001, 2007), "observed": [5, 5, 30, 5, 5, 5]}),
        episodes=pd.DataFrame(
            {"condition": "asthma", "person_id": list("abcde"), "start_date": ["2024-01-01"] + ["2024-06-01"] * 4}
        ),
    )
    assert site.cluster("scan", condition="tb", window=1).statistic == 30
    assert site.cluster("scan", condition="asthma", window=5).statistic == 4


def test_the_night_s_alert_leads_to_its_cases(site, cli):
    site.configure(MONITOR)
    site.given(cases=line_list(["00", "01"]), areas=AREAS)
    assert cli("--site", site.path, "run", "--as-of", MONDAY).exit_code == 0
    ((alert, area),) = site.rows("alerts", "alert_id, area")
    assert area == "around Town A"
    tested = cli("--site", site.path, "cluster", "mantel", "--alert", alert, "--format", "json")
    assert json.loads(tested.stdout)["cases"] == 18

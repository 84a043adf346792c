"""An answer names its places and dates, and its tables are whole."""

import io
import json
import math
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import surveillance
from surveillance import InputError
from tests.clusters.in_memory import cluster
from tests.sites import table

NEW_YEAR = np.datetime64("2024-01-01")
CHAIN = table("area neighbour\n a b\n b c\n c d\n d e\n e f\n f g\n g h\n h i\n i j\n j k\n k l")
NAMES = table("area name\n a Ash\n b Birch\n c Cedar")


@pytest.fixture(scope="module")
def cases():
    """Twelve cases in two neighbouring areas in one week of April, among 88 scattered ones."""
    generator = np.random.default_rng(3)
    outbreak = np.arange(100) < 12
    x = generator.uniform(0, np.where(outbreak, 1, 10))
    return pd.DataFrame(
        {
            "onset_date": NEW_YEAR + np.where(outbreak, 100 + np.arange(100) % 6, generator.integers(0, 365, 100)),
            "x": x,
            "y": generator.uniform(0, np.where(outbreak, 1, 10)),
            "area": np.where(outbreak, np.tile(list("aaab"), 25), "z"),
            "sex": np.tile(["female", "male"], 50),
        }
    )


def test_every_tied_peak_is_named():
    result = surveillance.cluster(
        "scan", pd.DataFrame({"year": range(2001, 2007), "observed": [9, 1, 1, 9, 1, 1]}), window=1
    )
    assert "2 windows of 1 year, in 2001 and in 2004. Each holds 9 cases" in result.summary
    assert result["tied_peaks"]["start"].dt.year.tolist() == [2001, 2004]


def test_windows_that_tie_around_the_same_cases_are_named_together():
    days = [0, *[20] * 5, *[60] * 5, 99]
    result = cluster("scan", pd.DataFrame({"onset_date": NEW_YEAR + np.array(days)}), window=3, replicates=19)
    assert len(result["tied_peaks"]) == 6
    assert "from 19 January to 23 January 2024 and from 28 February to 3 March 2024" in result.summary


def test_each_window_is_tried_with_each_step(cli, cases):
    def printed(format):
        flags = ["--window", "60", "--window", "30", "--step", "30", "--step", "15", "--replicates", "9999", "--format"]
        return cli("cluster", "scan", "-", *flags, format, input=cases.to_csv(index=False)).stdout

    found = json.loads(printed("json"))
    pairs = [(30, 15), (30, 30), (60, 15), (60, 30)]
    assert [(row["window"], row["step"]) for row in found["peaks"]] == pairs
    for row in found["peaks"]:
        alone = cluster("scan", cases, window=row["window"], step=row["step"], replicates=9999)
        assert (row["observed"], row["start"], row["p_naus"]) == (alone.statistic, str(alone["start"]), alone["p_naus"])
        assert row["p_alone"] == pytest.approx(alone.p_value, abs=6 * math.sqrt(alone.p_value / 9999))
    assert found["p_value"] > min(row["p_alone"] for row in found["peaks"])
    assert len(pd.read_csv(io.StringIO(printed("csv")))) == 4


def test_a_window_and_step_that_cannot_be_tried_are_named(cases):
    result = cluster("scan", cases, window=[7, 30, 400], step=[7, 30], replicates=19)
    assert result["peaks"][["window", "step"]].to_numpy().tolist() == [[7, 7], [30, 7], [30, 30]]
    assert "7 was not tried in steps of 30" in result.notes[0]
    assert "400 was not tried" in result.notes[1]
    with pytest.raises(InputError, match="would skip cases"):
        cluster("scan", cases, window=[7, 30], step=[15, 30])


def test_epidet_s_table(cases):
    options = {"window": [60, 30], "step": [30, 15], "replicates": 199, "start": "2024-01-01"}
    found = cluster("scan", cases, factor="sex=female", first=[30, 80], **options)["by_window"]
    assert list(found) == ["factors", "window", "step", "p_all", "p_first_30", "p_first_80"]
    assert found["factors"].tolist() == ["all cases"] * 4 + ["sex=female"] * 4

    by_date = cases.sort_values("onset_date")
    women = by_date[by_date["sex"] == "female"]
    for column, rows, tested in [
        ("p_all", found[:4], cases),
        ("p_first_80", found[:4], by_date[:80]),
        ("p_first_30", found[4:], women[:30]),
    ]:
        alone = cluster("scan", tested, **options)["peaks"]
        assert (
            rows[["window", "step", column]].to_numpy().tolist()
            == alone[["window", "step", "p_alone"]].to_numpy().tolist()
        )
    # There are only 50 women.
    assert found["p_first_80"][4:].isna().all()


@pytest.mark.slow
def test_knox_s_table_is_in_the_report(cases, tmp_path):
    result = cluster("knox", cases, space=2, days=7, replicates=19, report=tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert all(f">{observed:,} (" in page for observed in result["pairs"]["observed"])
    assert ">4,950<" in page


def test_knox_s_table_counts_every_pair(cases):
    result = cluster("knox", cases, space=2, days=7, replicates=19)
    words = {True: "close", False: "distant"}
    pairs = [
        (
            words[abs((one.onset_date - other.onset_date).days) <= 7],
            words[math.hypot(one.x - other.x, one.y - other.y) <= 2],
        )
        for one, other in combinations(cases.itertuples(), 2)
    ]
    assert len(result["pairs"]) == 4
    for cell in result["pairs"].itertuples():
        in_time = sum(time == cell.time for time, _ in pairs)
        in_space = sum(space == cell.space for _, space in pairs)
        assert cell.observed == pairs.count((cell.time, cell.space))
        assert cell.expected == pytest.approx(in_time * in_space / 4950)


@pytest.mark.parametrize(
    ("method", "options"), [("knox", {"space": 1.5, "days": 5}), ("kulldorff", {"max_radius": 1.5, "max_days": 6})]
)
def test_a_cluster_is_told_by_its_areas_names(cases, method, options):
    summary = cluster(method, cases, areas=NAMES, replicates=99, **options).summary
    assert "in Ash and Birch, " in summary
    assert "from 10 April to 15 April 2024" in summary


def test_clusters_that_tie_are_both_told():
    quiet = pd.DataFrame({"onset_date": NEW_YEAR + 3 * np.arange(20), "x": 100 + 10 * np.arange(20), "area": "z"})
    twins = pd.DataFrame(
        {"onset_date": NEW_YEAR + np.repeat([10, 40], 3), "x": np.repeat([1, 50], 3), "area": list("aaabbb")}
    )
    found = cluster(
        "kulldorff", pd.concat([quiet, twins]).assign(y=1), areas=NAMES, max_radius=1, max_days=2, replicates=19
    )
    assert "The likeliest cluster is in Ash, at (1, 1), on 11 January 2024" in found.summary
    assert "just as likely, is in Birch, at (50, 1), on 10 February 2024" in found.summary


@pytest.mark.parametrize("method", ["grimson", "moran"])
def test_patches_of_busy_areas(method):
    areas = [*"aaaaabbbbbbcccccdddd", *"eeeeffff", "i", "k"]
    line_list = pd.DataFrame({"onset_date": NEW_YEAR + np.arange(30) % 10, "area": areas})
    result = cluster(method, line_list, neighbours=CHAIN, areas=NAMES, replicates=99)
    assert result["patches"].to_numpy().tolist() == [[6, 28, 15, list("bacdef")]]
    assert "is in Birch, Ash, Cedar, d, e and f, from 1 January to 10 January 2024: 28 cases" in result.summary


def test_patches_in_time_come_largest_first():
    busy = [2, 3, 6, 7, 8, 11]
    days = np.repeat(np.arange(14), [4 if day in busy else 1 for day in range(14)])
    patches = cluster("grimson", pd.DataFrame({"onset_date": NEW_YEAR + days}), days=1)["patches"]
    assert patches.assign(start=patches["start"].dt.day, end=patches["end"].dt.day).round(1).to_dict("list") == {
        "cells": [3, 2],
        "start": [7, 3],
        "end": [9, 4],
        "observed": [12, 8],
        "expected": [6.9, 4.6],
    }


@pytest.mark.slow
def test_a_group_s_cluster_is_not_hidden_by_the_whole(shared):
    cases = shared / "data/meningococcal_cases.csv"
    result = surveillance.cluster("kulldorff", cases, max_radius=50, max_days=60, factor="finetype")
    of_all, _, of_c = result.factors.to_dict("records")
    assert of_all["p_value"] > 0.05 > of_c["p_value"]
    assert of_c["p_adjusted"] == 2 * of_c["p_value"]
    text = " ".join(f"{result:table}".split())
    assert "no significant cluster" not in text
    for words in ("finetype=C", "allowing for the 2 groups tried", "in 03459 and 05566", "12 April to 14 April 2006"):
        assert words in result.conclusion
        assert words in text


@pytest.mark.slow
def test_a_week_of_influenza_names_its_areas_and_knows_its_zeros(shared, site, tmp_path):
    weekly = shared / "data/influenza_district_weekly.csv"
    site.load("counts", weekly, absent_is_zero=True)
    site.load("neighbours", shared / "data/influenza_district_neighbours.csv")
    result = site.cluster(
        "grimson", condition="influenza", start="2007-02-19", end="2007-02-25", report=tmp_path / "page.html"
    )
    week = pd.read_csv(weekly, dtype={"area": str}).query("period_start == '2007-02-19'")
    marked = week["area"][week["observed"] > week["observed"].sum() / 140]
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert len(marked) == 52
    assert all(f">{area}<" in page and area in f"{result:table}" for area in marked)
    assert result.notes == ()

"""--groups N: hierarchical clustering on the factors."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.cluster.hierarchy import fcluster, linkage

from surveillance import InputError
from surveillance.methods.clusters import hierarchy
from surveillance.methods.clusters.hierarchy import ward_groups
from tests.clusters.in_memory import cluster

SCAN = {"window": 14, "replicates": 199}


@pytest.fixture(scope="module")
def cases():
    """Forty pupils who ate at school fall ill in one fortnight; 60 men and 50 women at any time."""
    generator = np.random.default_rng(2)
    kind = np.repeat(["pupil", "man", "woman"], [40, 60, 50])
    is_pupil = kind == "pupil"
    return pd.DataFrame(
        {
            "onset_date": np.datetime64("2024-01-01")
            + np.where(is_pupil, 100 + np.arange(150) % 14, np.arange(150) * 73 % 359),
            "age": np.where(is_pupil, 6 + np.arange(150) % 5, generator.integers(30, 51, 150)).astype(float),
            "ate_at_school": np.where(is_pupil, "yes", "no"),
            "sex": np.where(is_pupil, np.tile(["female", "male"], 75), np.where(kind == "man", "male", "female")),
        }
    )


def same_partition(one, other):
    return len(set(zip(one, other, strict=True))) == len(set(one)) == len(set(other))


def test_the_groups_are_ward_s_on_every_case_repeats_included():
    generator = np.random.default_rng(1)
    points = generator.normal(size=(30, 3))[generator.geometric(0.1, 200) % 30]
    for groups in (2, 3, 7):
        ours = ward_groups(points, groups)
        assert same_partition(ours, fcluster(linkage(points, "ward"), groups, "maxclust"))
        assert (np.diff(np.bincount(ours)) <= 0).all()


def test_ties_cost_no_group_and_do_not_depend_on_the_order_of_the_rows():
    corners = np.tile([[0.0, 0], [0, 1], [1, 0], [1, 1]], (5, 1))
    groups = ward_groups(corners, 3)
    assert np.bincount(groups).tolist() == [10, 5, 5]
    order = np.random.default_rng(1).permutation(20)
    assert (ward_groups(corners[order], 3) == groups[order]).all()


def test_cases_beyond_the_tree_join_the_nearest_group(monkeypatch):
    monkeypatch.setattr(hierarchy, "MOST_IN_THE_TREE", 30)
    town = np.repeat([0, 1, 2], [500, 300, 200])
    points = 20 * town[:, None] + np.random.default_rng(1).normal(size=(1000, 2))
    assert (ward_groups(points, 3) == town).all()


def test_each_group_is_described_and_tested(cases):
    result = cluster("scan", cases, factor=["age", "ate_at_school", "sex"], groups=3, **SCAN)
    _, men, women, pupils = result.factors.to_dict("records")
    assert (men["cases"], women["cases"], pupils["cases"]) == (60, 50, 40)
    assert men["factors"].startswith("group 1 (age 30 to 50, median")
    assert men["factors"].endswith("; not ate_at_school; sex=male)")
    assert pupils["factors"] == "group 3 (age 6 to 10, median 8; ate_at_school)"
    assert [each["verdict_adjusted"] for each in (men, women, pupils)] == [*["not_significant"] * 2, "significant"]

    span = {"start": cases["onset_date"].min(), "end": cases["onset_date"].max()}
    alone = cluster("scan", cases[40:100], **span, **SCAN)
    assert (men["statistic"], men["p_value"]) == (alone.statistic, alone.p_value)
    assert "The clustering stays among cases in group 3 (" in result.conclusion
    assert "from 10 April to 23 April 2024, holds 40 cases" in result.conclusion


def test_a_mixed_group_gives_its_shares(cases):
    strain = np.where(cases["ate_at_school"] == "yes", np.tile(list("AAABB"), 30), "C")
    result = cluster("scan", cases.assign(strain=strain), factor=["ate_at_school", "strain"], groups=2, **SCAN)
    assert result.factors["factors"][1:].tolist() == [
        "group 1 (not ate_at_school; strain=C)",
        "group 2 (ate_at_school; 60% strain=A and 40% strain=B)",
    ]


def test_a_blank_is_a_value_and_too_few_values_give_fewer_groups(cases):
    blanks = cases.assign(sex=cases["sex"].mask(cases.index < 10))
    result = cluster("scan", blanks, factor="sex", groups=5, **SCAN)
    assert result.factors["factors"].iloc[-1] == "group 3 (sex blank)"
    assert result.factors["cases"].tolist() == [150, 75, 65, 10]
    assert "a blank is a value of its own" in result.notes[0]
    assert "for 5 groups: they form 3 groups" in result.notes[1]


def test_a_file_s_own_numbers_are_quantities_but_its_codes_are_not(cli):
    rows = "".join(f"2024-01-{day + 1:02},{day + 100 * (day % 2)},{day % 12:03}\n" for day in range(24))

    def groups(factor):
        flags = "--window", 3, "--factor", factor, "--groups", 2, "--replicates", 19, "--format", "json"
        printed = cli("cluster", "scan", "-", *flags, input="onset_date,dose,ward\n" + rows).stdout
        return [row["factors"] for row in json.loads(printed)["factors"]]

    assert groups("dose")[1:] in (
        ["group 1 (dose 0 to 22, median 11)", "group 2 (dose 101 to 123, median 112)"],
        ["group 1 (dose 101 to 123, median 112)", "group 2 (dose 0 to 22, median 11)"],
    )
    assert "ward=0" in groups("ward")[2]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"groups": 2}, "needs the factors"),
        ({"groups": 1, "factor": "sex"}, "greater than or equal to 2"),
        ({"groups": 2, "factor": "sex", "by_group": True}, "not both"),
        ({"groups": 2, "factor": "sx"}, 'Did you mean "sex"'),
    ],
)
def test_groups_that_cannot_be_meant_are_refused(cases, options, message):
    with pytest.raises(InputError, match=message):
        cluster("scan", cases, **SCAN, **options)

"""A geocoder writes 0, 0 for an address that it cannot find."""

import json

import numpy as np
import pandas as pd
import pytest

from surveillance.methods.clusters.space import Points
from tests.clusters.in_memory import cluster

FLAGS = {
    "grimson": {"grid": 20, "days": 30},
    "knox": {"space": 10, "days": 7},
    "kulldorff": {"max_radius": 10, "max_days": 7},
    "mantel": {},
    "jacquez": {},
    "cuzick-edwards": {"control": "sex=male"},
    "moran": {"grid": 20},
}


@pytest.fixture(scope="module")
def cases():
    """150 scattered cases, and then 8 at 0, 0 within three days."""
    generator = np.random.default_rng(1)
    lost = np.arange(158) >= 150
    return pd.DataFrame(
        {
            "onset_date": np.datetime64("2024-01-01")
            + np.where(lost, 200 + np.arange(158) % 3, generator.integers(0, 365, 158)),
            "longitude": np.where(lost, 0, generator.uniform(10, 11, 158)),
            "latitude": np.where(lost, 0, generator.uniform(50, 51, 158)),
            "sex": np.where(lost, "female", np.tile(["female", "male"], 79)),
        }
    )


@pytest.mark.parametrize("method", FLAGS)
def test_longitude_0_latitude_0_is_no_place(cases, method, caplog):
    result, rest = (cluster(method, each, replicates=19, **FLAGS[method]) for each in (cases, cases[:150]))
    assert (result.left_out, result.statistic, result.p_value) == (8, rest.statistic, rest.p_value)
    assert result.notes[0] == "The point at longitude 0, latitude 0 is taken to mean an unknown place, for 8 cases."
    assert caplog.messages == [f"Warning: {result.notes[0]}"]


def test_the_command_warns(cli, cases):
    done = cli("cluster", "knox", "-", "--space", 10, "--days", 7, "--format", "json", input=cases.to_csv(index=False))
    assert json.loads(done.stdout)["verdict"] == "not_significant"
    assert "Warning: The point at longitude 0, latitude 0" in done.stderr


def test_an_area_s_centre_stands_in_unless_it_is_0_0_too(cases):
    areas = pd.DataFrame({"area": ["a", "b"], "longitude": [10.5, 0], "latitude": [50.5, 0]})
    result = cluster("mantel", cases.assign(area=["a"] * 155 + ["b"] * 3), areas=areas, replicates=19)
    assert (result.cases, result.left_out) == (155, 3)
    at_centres = cases.drop(columns=["longitude", "latitude"]).assign(area=["a"] * 155 + ["b"] * 3)
    assert cluster("mantel", at_centres, areas=areas).notes[0].endswith("for 3 cases.")


@pytest.mark.parametrize(
    ("low", "high", "others", "is_a_place"),
    [
        (0, 100, 50, True),  # a corner of the map
        (-50, 50, 50, True),  # a factory, with distances measured from it
        (100, 200, 50, True),  # a source outside the town
        (5000, 5001, 5, True),  # too few others to tell
        (4000, 4500, 50, False),  # a national grid
    ],
)
def test_on_a_plane_0_0_is_a_place_unless_all_the_others_lie_far_from_it(low, high, others, is_a_place):
    coordinates = np.vstack([np.random.default_rng(1).uniform(low, high, (others, 2)), [[0, 0], [np.nan, np.nan]]])
    assert Points(coordinates).unlocated.tolist() == [False] * others + [not is_a_place, False]


def test_the_equator_and_the_meridian_are_places():
    assert not Points(np.array([[0, 51.5], [32.6, 0], [1e-9, 0]]), geographic=True).unlocated.any()

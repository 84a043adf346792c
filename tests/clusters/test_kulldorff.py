from itertools import islice

import numpy as np
import pandas as pd
import pytest

from surveillance import cluster
from surveillance.methods.clusters import circles, kulldorff
from surveillance.methods.clusters.kulldorff import SpaceTimeScan
from surveillance.methods.clusters.outcome import Draws
from surveillance.methods.clusters.space import Points
from tests.clusters import twins

FIRST_DAY = np.datetime64("2024-01-01")


def background(seed=1, cases=600):
    generator = np.random.default_rng(seed)
    x, y = generator.uniform(0, 100, (2, cases))
    return pd.DataFrame({"onset_date": FIRST_DAY + generator.integers(200, size=cases), "x": x, "y": y})


def outbreak(x, y, first, cases=20, days=5):
    angle = np.arange(cases) * 2.4
    spread = 3 * np.sqrt(np.arange(cases) / cases)
    onset = FIRST_DAY + first + np.arange(cases) % days
    return pd.DataFrame({"onset_date": onset, "x": x + spread * np.cos(angle), "y": y + spread * np.sin(angle)})


@pytest.mark.parametrize("until", [None, 14, 16])
@pytest.mark.parametrize("seed", range(6))
def test_each_cluster_is_the_best_that_overlaps_none_before_it(seed, until):
    points, dates = twins.random_cases(seed, 40, side=5)
    left = list(twins.cylinders(points, dates, 2, 4, until))
    assert left
    for found in SpaceTimeScan(Points(points), dates, 2, 4, until).clusters():
        assert found.statistic == pytest.approx(max(each[0] for each in left))
        places = {tuple(point) for point in points if np.hypot(*(point - found.centre)) <= found.radius + 1e-9}
        assert (pytest.approx(found.statistic), places, found.first_day, found.last_day, found.observed) in left
        assert found.inside.sum() == found.observed
        left = [
            (statistic, circle, first, last, cases)
            for statistic, circle, first, last, cases in left
            if not circle & places or first > found.last_day + 1 or last < found.first_day - 1
        ]
    assert left == []


@pytest.mark.parametrize("seed", range(4))
def test_the_two_searches_give_the_same_null(seed):
    points, dates = twins.random_cases(seed, 200, side=9, days=[10, 40, 150, 900][seed])
    scan = SpaceTimeScan(Points(points), dates, 3, 7)
    by_case, by_run = (scan.null(0, Draws(replicates=40), search).values for search in ("by_case", "by_run"))
    assert by_case == pytest.approx(by_run)
    assert np.unique(by_case).size > 10


@pytest.mark.slow
@pytest.mark.parametrize("until", [None, 5])
def test_the_null_is_that_of_every_order_of_the_dates(until):
    points, dates = np.array([[0.0, 0], [1, 0], [1, 0], [3, 0], [4, 0], [9, 0]]), np.array([5, 5, 4, 0, 1, 3])
    observed, mean, p_value = twins.exact_p(
        lambda days: max((each[0] for each in twins.cylinders(points, days, 2, 2, until)), default=0), dates
    )
    null = SpaceTimeScan(Points(points), dates, 2, 2, until).null(observed, Draws(replicates=9999))
    assert null.tail(observed) == pytest.approx(p_value, abs=0.012)
    assert null.values.mean() == pytest.approx(mean, abs=0.012)


@pytest.mark.slow
def test_more_cases_in_a_circle_than_sixteen_bits_hold():
    points, dates = twins.random_cases(1, 150_000, side=2, days=2)
    scan = SpaceTimeScan(Points(points), dates, 1, 1)
    by_case, by_run = (scan.null(0, Draws(replicates=5), search).values for search in ("by_case", "by_run"))
    assert by_run == pytest.approx(by_case)
    assert (by_case > 0).all()


def test_neither_the_cores_nor_the_order_of_rows_changes_the_answer(monkeypatch):
    points, dates = twins.random_cases(1, 100)

    def answer(order):
        scan = SpaceTimeScan(Points(points[order]), dates[order], 2, 4)
        return [each.statistic for each in islice(scan.clusters(), 3)], scan.null(0, Draws()).values.tolist()

    forwards = answer(slice(None))
    monkeypatch.setattr(kulldorff.os, "cpu_count", lambda: 1)
    assert answer(slice(None, None, -1)) == forwards


def test_planted_clusters_are_found_even_twice_in_one_place():
    cases = pd.concat(
        [background(), outbreak(30, 70, 50, cases=24), outbreak(30, 70, 120), outbreak(80, 20, 90, cases=10)]
    )
    found = cluster("kulldorff", cases, max_radius=12, max_days=14, replicates=99)["clusters"]
    significant = found[found["p_value"] < 0.05].sort_values("start")
    assert significant[["x", "y"]].to_numpy() == pytest.approx(np.array([[30, 70], [80, 20], [30, 70]]), abs=3)
    assert (significant["start"] - FIRST_DAY).dt.days.tolist() == [50, 90, 120]
    assert (significant["end"] - FIRST_DAY).dt.days.tolist() == [54, 94, 124]
    assert found["recurrence_days"].isna().all()


def test_a_prospective_scan_sees_only_what_lasts_to_the_final_day():
    cases = pd.concat([background(), outbreak(30, 70, 50, cases=40), outbreak(80, 20, 195)])
    result = cluster("kulldorff", cases, max_radius=12, max_days=14, prospective=True)
    best = result["clusters"].iloc[0]
    assert (best["x"], best["y"]) == pytest.approx((80, 20), abs=3)
    assert (result.p_value, best["recurrence_days"]) == (0.001, 1000)
    assert (result["clusters"]["end"] == FIRST_DAY + 199).all()


def test_weekly_counts_are_scanned_at_their_areas_centres():
    areas = pd.DataFrame({"area": list("abcde"), "x": [0, 1, 5, 10, 15], "y": 0})
    counts = areas[["area"]].merge(pd.DataFrame({"period_start": FIRST_DAY + 7 * np.arange(20)}), how="cross")
    raised = counts["area"].isin(["a", "b"]) & counts["period_start"].between("2024-02-05", "2024-02-12")
    counts["observed"] = np.where(raised, 25, 3)
    options = {"areas": areas, "max_radius": 4, "max_days": 21, "replicates": 99}
    best = cluster("kulldorff", counts, **options)["clusters"].iloc[0]
    assert (best["areas"], best["observed"], best["p_value"]) == (["a", "b"], 100, 0.01)
    assert (str(best["start"].date()), str(best["end"].date())) == ("2024-02-05", "2024-02-18")

    # An area that reported only lately would look like an outbreak.
    late = cluster("kulldorff", counts[(counts["area"] != "e") | (counts["period_start"] > "2024-05-01")], **options)
    assert (late.left_out, late.notes[-1]) == (6, "Left out 6 cases in 1 area with blank or absent counts.")


def test_too_many_circles_is_a_stated_reason(monkeypatch):
    monkeypatch.setattr(circles, "MOST_CIRCLES", 1000)
    assert "smaller radius" in cluster("kulldorff", background(), max_radius=50, max_days=5).reason

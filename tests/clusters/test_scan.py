import math
from itertools import product

import numpy as np
import pandas as pd
import pytest

from surveillance import cluster
from surveillance.methods.clusters.outcome import Draws
from surveillance.methods.clusters.scan import Slide, scan, sliding_tail

# The worked example of the Epidat manual: a cancer's cases, 1975 to 2002.
CANCER = [15, 12, 13, 11, 15, 12, 9, 12, 8, 4, 17, 13, 15, 12, 9, 12, 6, 7, 8, 4, 6, 5, 3, 7, 8, 2, 4, 6]


def yearly(observed, **columns):
    return pd.DataFrame({"year": 1975 + np.arange(len(observed)), "observed": observed, **columns})


def on_days(*days):
    return pd.DataFrame({"onset_date": np.datetime64("2024-01-01") + np.array(days)})


def outcomes(total, shares):
    """Every way that the cases can fall, with its probability."""
    for counts in product(range(total + 1), repeat=len(shares)):
        if sum(counts) == total:
            yield (
                counts,
                math.factorial(total)
                * math.prod(p**n / math.factorial(n) for p, n in zip(shares, counts, strict=True)),
            )


def best_ratio(counts, shares, widths):
    total, best = sum(counts), 0
    for width in widths:
        for start in range(len(counts) - width + 1):
            held, expected = sum(counts[start : start + width]), total * sum(shares[start : start + width])
            if held > expected:
                rest = (total - held) * math.log((total - held) / (total - expected)) if held < total else 0
                best = max(best, held * math.log(held / expected) + rest)
    return best


@pytest.mark.parametrize(
    ("window", "most", "years", "p_value", "p_continuous"),
    [
        (1, 17, ("1985-01-01", "1985-12-31"), (0.274, 0.01), (0.80, 0.04)),
        (3, 45, ("1985-01-01", "1987-12-31"), (0.0137, 0.002), (0.0456, 0.001)),
    ],
)
def test_epidat_s_example(window, most, years, p_value, p_continuous):
    result = cluster("scan", yearly(CANCER), window=window)
    assert (result.statistic, str(result["start"]), str(result["end"])) == (most, *years)
    assert result.p_value == pytest.approx(p_value[0], abs=p_value[1])
    assert result["p_continuous"] == pytest.approx(p_continuous[0], abs=p_continuous[1])


@pytest.mark.parametrize("widths", [[1], [2], [1, 3]])
@pytest.mark.parametrize("weights", [(1, 1, 1, 1, 1), (1, 2, 3, 4, 5)])
def test_the_p_value_agrees_with_enumeration(widths, weights):
    counts, shares = (1, 4, 1, 0, 1), np.divide(weights, sum(weights))
    observed = best_ratio(counts, shares, widths)
    exact = sum(p for each, p in outcomes(7, shares) if best_ratio(each, shares, widths) >= observed - 1e-9)
    found = scan(np.array(counts), [Slide(width, 1) for width in widths], Draws(), np.array(weights, float)).outcome
    assert found.p_value == pytest.approx(exact, abs=0.005)


@pytest.mark.parametrize("k", [7, 9, 11])
def test_the_sliding_window_agrees_with_sorted_uniform_times(k):
    times = np.sort(np.random.default_rng(3).random((100_000, 30)))
    simulated = np.mean((times[:, k - 1 :] - times[:, : 31 - k]).min(axis=1) <= 0.1)
    assert sliding_tail(k, 30, 0.1, Draws()) == pytest.approx(
        simulated, abs=4 * np.sqrt(simulated / (9999 if simulated > 0.1 else 100_000))
    )


def test_a_p_value_beyond_the_simulation_is_bounded_and_never_zero():
    found = scan(np.array([0, 0, 20, 0, 0]), [Slide(1, 1)], Draws()).outcome
    assert (found.p_method, found.p_value) == ("bound", pytest.approx(5 * 0.2**20, rel=1e-9, abs=0))
    huge = scan(np.array([10**6, 10**7, 10**6, 10**6]), [Slide(1, 1)], Draws(replicates=99)).outcome
    assert all(0 < p < 1e-100 for p in (huge.p_value, huge.figures["p_continuous"], huge.figures["p_naus"]))


def test_case_dates_list_each_window_and_name_the_peak():
    result = cluster("scan", on_days(0, 5, 12, 13, 14, 19, 20, 31), window=10, step=5, replicates=19)
    assert result["windows"]["observed"].tolist() == [2, 4, 4, 2, 1, 1]
    assert result["windows"]["end"].iloc[-1] == pd.Timestamp("2024-02-01")
    assert (str(result["start"]), str(result["end"]), result.expected) == ("2024-01-06", "2024-01-15", 8 * 10 / 32)
    assert "little power" in result.notes[0]


def test_case_dates_default_to_sixty_days_in_steps_of_thirty():
    result = cluster("scan", on_days(*range(0, 400, 7)), replicates=19)
    assert (result["window"], result["step"]) == (60, 30)


def test_trying_several_windows_is_paid_for():
    cases = on_days(*range(0, 120, 6), 50, 51, 52, 52, 53)
    result = cluster("scan", cases, window=[5, 15, 40])
    peaks = result["peaks"]
    assert peaks["window"].tolist() == [5, 15, 40]
    assert peaks["p_alone"][0] == pytest.approx(cluster("scan", cases, window=5).p_value, abs=0.01)
    assert result["window"] == 5
    assert result.p_value > peaks["p_alone"].min()


def test_a_stated_span_lets_one_crowded_day_be_tested():
    cases = on_days(*[10] * 8)
    assert "one day" in cluster("scan", cases, window=3).reason
    assert cluster("scan", cases, window=3, start="2024-01-01", end="2024-03-01").p_value < 1e-6


def test_cases_that_follow_the_population_are_no_cluster():
    people = np.arange(1, 11) * 10_000
    counts = people // 1000
    populations = pd.DataFrame({"area": "a", "year": 1975 + np.arange(10), "population": people})
    assert cluster("scan", yearly(counts), window=2, replicates=999).verdict == "significant"
    assert cluster("scan", yearly(counts, population=people), window=2, replicates=999).p_value == 1
    assert cluster("scan", yearly(counts), window=2, replicates=999, populations=populations).p_value == 1
    counts[0] = 30  # still the least but one, and three times its share
    weighted = cluster("scan", yearly(counts, population=people), window=1, replicates=999)
    assert (weighted.statistic, weighted.verdict) == (30, "significant")


def test_a_blank_count_is_unknown_and_not_zero():
    counts = yearly([20, 20, None, None, None, None, 20, 20])
    unknown = cluster("scan", counts, window=1, replicates=999)
    assert (unknown.expected, unknown.verdict) == (20, "not_significant")
    assert "4 cells whose count is blank" in unknown.notes[0]
    assert cluster("scan", counts, window=1, replicates=999, absent_is_zero=True).expected == 10


def test_a_supplied_total_is_not_added_to_its_areas():
    counts = pd.concat(
        [yearly(CANCER, area="north"), yearly(CANCER, area="south"), yearly(np.multiply(CANCER, 2), area="all")]
    )
    assert cluster("scan", counts, window=3, replicates=99).statistic == 90
    assert cluster("scan", counts, window=3, replicates=99, where="area=north").statistic == 45

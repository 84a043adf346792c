import io
import json

import numpy as np
import pandas as pd
import pytest

from surveillance import InputError, power, simulate_epidemic
from surveillance.simulate.epidemic import Epidemic, draw_epidemic, fit_beta
from surveillance.text.tables import as_csv
from tests.benchmarks.cluster_sizes import DESIGNS, size_of


def simulated(seed=1, clustered=True, **shape):
    return draw_epidemic(Epidemic(**shape), np.random.default_rng(seed), clustered=clustered).cases


def test_the_epidemic_lasts_as_long_as_its_waits_add_up_to():
    # One infected and n susceptible: the mean is the sum of 1 / (beta S (n + 1 - S)), or 2 H(n) / (beta (n + 1)).
    days = [np.ptp(simulated(seed, cases=21, beta=0.0005)["onset_date"]).days + 0.5 for seed in range(500)]
    assert np.mean(days) == pytest.approx(2 * sum(1 / k for k in range(1, 21)) / (0.0005 * 21), rel=0.035)


def test_a_quarter_are_background_with_a_third_of_each_factor():
    cases = simulated(cases=40_000, beta=0.0001, side=100, inner=0.01, factor=(0.9, 0.6))
    inside = (cases[["x", "y"]] - cases[["x", "y"]].median()).abs().max(axis=1) < 1
    assert inside.mean() == pytest.approx(0.75, abs=0.001)
    assert cases[inside][["factor_1", "factor_2"]].mean().tolist() == pytest.approx([0.9, 0.6], abs=0.015)
    assert cases[~inside][["factor_1", "factor_2"]].mean().tolist() == pytest.approx([0.3, 0.2], abs=0.015)
    assert cases[~inside]["onset_date"].nunique() == 365


@pytest.mark.parametrize(("cases", "beta"), [(50, 0.001), (200, 0.01), (100, 0.0001)])
def test_the_fitted_rate_is_the_true_one(cases, beta):
    fitted = [fit_beta(simulated(seed, cases=cases, beta=beta)["onset_date"].to_numpy()) for seed in range(100)]
    assert np.median(fitted) == pytest.approx(beta, rel=0.1)


def test_the_command_repeats_and_fits_a_file(cli):
    arguments = "simulate", "epidemic", "--cases", 400, "--beta", 0.0002, "--seed", 3
    printed = cli(*arguments).stdout
    assert printed == cli(*arguments).stdout != cli(*arguments[:-1], 4).stdout
    assert printed.startswith("case_id,condition,onset_date\n1,simulated,2024-01-01\n")
    again = cli("simulate", "epidemic", "--fit", "-", input=printed)
    assert float(again.stderr.split()[3]) == pytest.approx(0.0002, rel=0.15)
    assert len(pd.read_csv(io.StringIO(again.stdout))) == 400


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--beta 1e-9", "Raise beta"),
        ("--cases 5 --initial 5", "nobody to infect"),
        ("--beta 0.1 --fit -", "not both"),
        ("--factor 7", "less than or equal to 1"),
    ],
)
def test_an_impossible_epidemic_is_refused(cli, arguments, message):
    result = cli("simulate", "epidemic", *arguments.split())
    assert result.exit_code == 2
    assert message in result.stderr


@pytest.mark.slow
def test_power_counts_every_run_once(cli):
    epidemics = "--background 0.6 --beta 0.01 --cases 12 --cases 80 --factor 0.7"
    arguments = f"power knox --space 1 --days 7 {epidemics} --runs 20 --replicates 99 --format json".split()
    rows = pd.DataFrame(json.loads(cli(*arguments).stdout)).set_index(["cases", "measure", "route", "factors"])
    assert len(rows) == 2 * 2 * 3
    assert (rows[["significant", "doubtful", "not_significant", "not_assessed"]].sum(axis=1) == 20).all()
    assert rows["rate"].tolist() == (rows["significant"] / 20).tolist()
    assert rows["standard_error"].to_numpy() == pytest.approx(np.sqrt(rows["rate"] * (1 - rows["rate"]) / 20))
    rate = rows.xs(("general", "all cases"), level=["route", "factors"])["rate"]
    assert rate[80, "size"] < 0.25 < 0.8 < rate[80, "power"] > rate[12, "power"]


def test_the_functions_give_what_the_commands_print(cli):
    printed = cli("simulate", "epidemic", "--cases", 30, "--side", 5, "--factor", 0.5, "--seed", 2).stdout
    cases = simulate_epidemic(cases=30, side=5, factor=[0.5], seed=2, inner=None)
    assert as_csv(cases) == printed
    assert len(simulate_epidemic(fit=cases)) == 30
    printed = cli("power", "mantel", "--cases", 20, "--runs", 3, "--format", "csv").stdout
    assert as_csv(power("mantel", cases=20, runs=3)) == printed


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"runs": 0}, "runs"),
        ({"seed": -1}, "seed"),
        ({"measure": "sise"}, "'power' or 'size'"),
        ({"cases": []}, "at least one"),
        ({"space": 1}, "does not go with mantel"),
    ],
)
def test_a_power_study_that_cannot_be_meant_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        power("mantel", **options)


def test_a_run_that_cannot_be_assessed_finds_nothing():
    (row,) = power("scan", cases=3, runs=5, measure="power", window=2).to_dict("records")
    assert (row["not_assessed"], row["rate"]) == (5, 0)


@pytest.mark.slow
@pytest.mark.parametrize("design", DESIGNS)
def test_no_test_cries_wolf(design):
    # The benchmark runs 2,000. Of 50 runs, a true size of 5% gives more than 8 once in 1,300 times.
    table = size_of(design, runs=50, replicates=39)
    assert len(table) >= 1
    assert (table["runs"] == 50).all()
    assert (table["significant"] <= 8).all()
    assert (table["not_assessed"] <= 5).all()

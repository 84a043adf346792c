"""`power cohort`: its runs are studies, its truth is their limit, and its power is the textbook's."""

import numpy as np
import pytest
from scipy import stats

from surveillance import InputError, power
from surveillance.simulate.cohort import Cohort, draw_cohort, draw_spells
from surveillance.simulate.expectation import expected
from surveillance.text.tables import as_csv

KEYS = ["episodes", "group", "measure", "interval"]
# Follow-up is short enough to cut relapses off, and some episodes outlast it.
CUT_SHORT = {"exposed": (0.8, 0.7, 0.6), "unexposed": (0.5, 0.6), "days": 200, "gap": (30, 25), "length": (40, 30)}


def test_one_run_is_a_study_of_that_cohort(study):
    design = {"persons": 301, "frailty": 0.7, **CUT_SHORT}
    ours = power("cohort", runs=1, seed=5, **design).set_index(KEYS)
    records = draw_cohort(Cohort(**design, condition="asthma", exposure="smoke"), [5, 0])._asdict()
    theirs = study(records).indicators.query("stratified_by.isna()").set_index(KEYS).loc[ours.index]

    assert set(ours.index.get_level_values("episodes")) == {"relapses", "1", "2", "3"}
    assert ours["mean"].to_numpy() == pytest.approx(theirs["estimate"].to_numpy(), nan_ok=True)
    judged = (theirs["lower"] + theirs["upper"] + ours["truth"]).notna()
    covers = ours["truth"].between(theirs["lower"], theirs["upper"])
    assert ours["coverage"][judged].tolist() == covers[judged].tolist()
    assert ours["power"].dropna().tolist() == (theirs["p_value"].dropna() < 0.05).tolist()


@pytest.mark.parametrize("more", [{}, {"frailty": 2}, {"frailty": 2, "fixed_counts": True}, {"gap": (0, 0)}])
def test_the_truth_is_what_a_very_large_cohort_comes_to(more):
    cohort = Cohort(persons=200_000, **CUT_SHORT | more)
    spells, truth = draw_spells(cohort), expected(cohort, [*cohort.exposed, 0])
    exposed = cohort.is_exposed[spells.person]

    def drawn(values):
        return np.bincount(spells.order[exposed], values[exposed])[1:] / 100_000

    assert drawn(spells.event) == pytest.approx(truth.events, abs=0.005)
    assert drawn(spells.days > 0) == pytest.approx(truth.spells, abs=0.005)
    assert drawn(spells.days) == pytest.approx(truth.days, abs=0.7)


def test_the_thesiss_table_5_5():
    design = {"exposed": [0.9] * 4, "unexposed": [0.3] * 4, "fixed_counts": True}
    rates = power("cohort", runs=30, measure="rate_ratio", **design).query("interval == 'wald'")
    assert rates["mean"].tolist() == pytest.approx([8.57, 14.39, 13.87, 13.26, 12.73], rel=0.005)


@pytest.mark.slow
def test_power_to_tell_two_risks_apart_is_the_textbooks():
    found = power("cohort", persons=[100, 400], exposed=[0.5], unexposed=[0.35], measure="risk_difference", runs=600)
    first = found.query("episodes == '1' and interval == 'wald'")
    error = np.sqrt((0.5 * 0.5 + 0.35 * 0.65) / np.array([50, 200]))
    assert first["truth"].tolist() == pytest.approx([0.15, 0.15])
    assert first["power"].to_numpy() == pytest.approx(stats.norm.cdf(0.15 / error - 1.96), abs=0.05)
    assert first["sd"].to_numpy() == pytest.approx(error, rel=0.1)
    assert first["coverage"].to_numpy() == pytest.approx([0.95, 0.95], abs=0.025)
    assert first["bias"].abs().max() < 0.01


def test_a_run_with_no_figure_finds_nothing_and_is_counted():
    found = power("cohort", persons=20, exposed=[0.9], unexposed=[0.1], measure="risk_ratio", runs=200)
    (wald,) = found.query("episodes == '1' and interval == 'wald'").to_dict("records")
    assert wald["runs_with_estimate"] == pytest.approx(200 * (1 - 0.9**10), abs=20)
    assert wald["power"] <= wald["runs_with_interval"] / wald["runs"]


def test_the_command_prints_what_the_function_gives(cli):
    arguments = "power --runs 3 cohort --persons 40 --persons 60 --exposed 0.5,0.4 --days 90 --format csv"
    printed = cli(*arguments.split())
    assert printed.stdout == as_csv(power("cohort", runs=3, persons=[40, 60], exposed=[0.5, 0.4], days=90))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"measure": "rate_ration"}, 'no "rate_ration". Did you mean "rate_ratio"?'),
        ({"cases": 100}, 'no "cases"'),
        ({"persons": []}, "persons"),
        ({"persons": 1}, "persons"),
        ({"exposed": [1.5]}, "exposed"),
        ({"runs": 0}, "runs"),
    ],
)
def test_a_design_that_makes_no_sense_is_refused(options, message):
    with pytest.raises(InputError) as refused:
        power("cohort", **options)
    assert message in str(refused.value)

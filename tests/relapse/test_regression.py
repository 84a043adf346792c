"""The regression models and Kaplan-Meier curves: against R, against a known truth, and where there is no answer."""

import shutil

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special

from surveillance.methods.relapse import notes
from surveillance.methods.relapse.regression import (
    ANDERSEN_GILL,
    MODELS,
    NEGATIVE_BINOMIAL,
    PWP_GAP,
    PWP_TOTAL,
    THETA,
    Adjusters,
    Pieces,
    regressions,
)
from surveillance.relapse import write_report
from tests.relapse import peer
from tests.relapse.cohorts import DAY_0, limits, row, switching_cohort, thesis_cohort
from tests.sites import table

needs_r = pytest.mark.skipif(not shutil.which("Rscript"), reason="needs R, with survival and MASS")
TRUTH = 0.6


def fitted(pieces, adjusters=None):
    """The estimates by measure, from a table like those that R is given."""
    pieces = table(pieces).astype(int) if isinstance(pieces, str) else pieces
    columns = {
        "person": pieces["id"],
        "order": pieces["order"],
        "since_entry": pieces["start"],
        "since_spell_began": pieces["start"] - pieces.groupby(["id", "order"])["start"].transform("min"),
        "days": pieces["stop"] - pieces["start"],
        "event": pieces["event"] == 1,
        "exposed": pieces["exposed"] == 1,
    }
    arrays = Pieces(**{name: values.to_numpy() for name, values in columns.items()})
    return {estimate.measure: estimate for estimate in regressions(arrays, adjusters, 0.95)}


def note(estimate):
    return np.asarray(estimate.note).item()


@pytest.fixture(scope="module")
def few():
    return switching_cohort(120, TRUTH, np.random.default_rng(2))[1]


@pytest.fixture(scope="module")
def switching(study):
    records, pieces = switching_cohort(3000, TRUTH, np.random.default_rng(1))
    return study(records, adjust=["weight", "ward"]), pieces


@pytest.mark.slow
@needs_r
def test_the_trial_of_interferon_in_granulomatous_disease_agrees_with_r(study, tmp_path):
    cgd = peer.run_r(peer.CGD, tmp_path).rename(
        columns={"enum": "order", "tstart": "start", "tstop": "stop", "status": "event", "hos.cat": "hospital"}
    )
    cgd["exposed"] = (cgd["treat"] != "placebo").astype(int)
    persons, events = cgd.groupby("id", as_index=False).last(), cgd[cgd["event"] == 1]
    adjust = ["hospital", "inherit", "age", "height"]
    records = {
        "persons": persons[adjust].assign(
            person_id=persons["id"], follow_up_start=DAY_0, follow_up_end=DAY_0 + persons["stop"].to_numpy()
        ),
        "episodes": pd.DataFrame(
            {"person_id": events["id"], **dict.fromkeys(["start_date", "end_date"], DAY_0 + events["stop"].to_numpy())}
        ),
        "exposures": pd.DataFrame({"person_id": persons["id"][persons["exposed"] == 1], "start_date": DAY_0}),
    }
    ours = study(records, adjust=adjust).indicators
    for terms in ([], adjust):
        theirs, by = peer.run_r(peer.MODELS, tmp_path, cgd, terms), " + ".join(terms)
        for measure in MODELS:
            assert limits(row(ours, measure, by=by)) == pytest.approx(limits(theirs.loc[measure]), rel=1e-5)
        assert row(ours, THETA, by=by)["estimate"] == pytest.approx(theirs["theta"].iloc[-1], rel=1e-4)


@pytest.mark.slow
@needs_r
def test_coxs_models_agree_with_r_where_exposure_changes_and_follow_up_has_gaps(switching, tmp_path):
    result, pieces = switching
    theirs = peer.run_r(peer.MODELS, tmp_path, pieces, ["weight", "ward"])
    for measure in (ANDERSEN_GILL, PWP_TOTAL, PWP_GAP):
        ours = row(result.indicators, measure, by="weight + ward")
        assert limits(ours) == pytest.approx(limits(theirs.loc[measure]), rel=1e-6)


@pytest.mark.slow
@needs_r
def test_the_curves_and_their_numbers_at_risk_agree_with_r_through_gaps(switching, tmp_path):
    result, pieces = switching
    theirs = peer.run_r(peer.CURVES, tmp_path, pieces)
    ours = result.curves[result.curves["events"] > 0]
    assert len(ours) > 1000
    assert ours.to_numpy(dtype=float) == pytest.approx(theirs.to_numpy(dtype=float), nan_ok=True)


@pytest.mark.slow
def test_a_simulation_with_changing_exposure_recovers_its_ratio(switching):
    result, _ = switching
    for by in (None, "weight + ward"):
        estimate, lower, upper = limits(row(result.indicators, ANDERSEN_GILL, by=by))
        assert lower < TRUTH < upper < 1.25 * lower
        assert estimate == pytest.approx(TRUTH, rel=0.08)
    assert row(result.indicators, NEGATIVE_BINOMIAL, by="weight + ward")["estimate"] == pytest.approx(TRUTH, rel=0.1)
    assert row(result.indicators, THETA, by="weight + ward")["estimate"] == pytest.approx(2, rel=0.25)


def test_the_negative_binomial_gives_a_person_one_proneness_in_both_arms(few):
    def cost(parameters):
        rate, theta = np.exp(parameters[0] + parameters[1] * few["exposed"]), np.exp(parameters[2])
        expected = np.bincount(few["id"], rate * (few["stop"] - few["start"]))
        events = np.bincount(few["id"], few["event"])
        mixed = special.gammaln(events + theta) - special.gammaln(theta) + theta * np.log(theta)
        return -(few["event"] @ np.log(rate) + (mixed - (events + theta) * np.log(theta + expected)).sum())

    best = optimize.minimize(cost, [-5, 0, 0], method="Powell", options={"xtol": 1e-9, "ftol": 1e-13}).x
    ours = fitted(few)
    assert [ours[NEGATIVE_BINOMIAL].value, ours[THETA].value] == pytest.approx(np.exp(best[1:]), rel=1e-4)


def test_a_column_that_adds_nothing_changes_nothing(few):
    everyone = np.arange(120)
    weight = few.groupby("id")["weight"].first().to_numpy()
    once = fitted(few, Adjusters(everyone, numbers=[weight]))
    again = fitted(few, Adjusters(everyone, [np.zeros(120, dtype=int)], [weight, 2 * weight + 1, np.ones(120)]))
    assert once[ANDERSEN_GILL].value != pytest.approx(fitted(few)[ANDERSEN_GILL].value)
    for measure in MODELS:
        assert [again[measure].value, again[measure].upper] == pytest.approx([once[measure].value, once[measure].upper])


def test_a_category_with_no_events_tells_nothing(few):
    never_ill = few.groupby("id")["event"].sum().to_numpy() == 0
    category = (never_ill & (np.arange(120) < 40)).astype(int)
    adjusted, without = fitted(few, Adjusters(np.arange(120), [category])), fitted(few[category[few["id"]] == 0])
    for measure in MODELS:
        assert adjusted[measure].value == pytest.approx(without[measure].value)


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda pieces: pieces.assign(exposed=0), notes.NOBODY_EXPOSED),
        (lambda pieces: pieces.assign(exposed=1), notes.NOBODY_UNEXPOSED),
        (lambda pieces: pieces.assign(event=0), notes.NO_EVENTS),
        (lambda pieces: pieces.assign(event=pieces["event"] * pieces["exposed"]), notes.ARM_WITHOUT_EVENTS),
    ],
)
def test_an_empty_arm_gives_a_note_and_no_figure(few, change, reason):
    for estimate in fitted(change(few)).values():
        assert np.isnan([estimate.value, estimate.lower, estimate.p_value]).all()
        assert estimate.note == reason


def test_a_fit_that_runs_off_to_infinity_gives_a_note_and_no_figure():
    """The unexposed have their only event when no exposed person is left to compare with."""
    found = fitted("""
        id  order  start  stop  event  exposed
        0   0      0      1     1      1
        1   0      0      2     1      1
        2   0      0      5     1      0
        3   0      0      9     0      0
    """)
    for measure in (ANDERSEN_GILL, PWP_TOTAL, PWP_GAP):
        assert np.isnan(found[measure].value)
        assert found[measure].note == notes.NOT_CONVERGED
    assert found[NEGATIVE_BINOMIAL].value == pytest.approx((2 / 3) / (1 / 14))
    assert note(found[NEGATIVE_BINOMIAL]) == notes.ARM_UNDER_FEW_EVENTS
    assert found[THETA].note == notes.POISSON_WILL_DO


def test_arms_that_are_never_at_risk_together_cannot_be_compared_on_that_clock(few):
    found = fitted(few.assign(exposed=(few["order"] > 0).astype(int)))
    assert [found[measure].note for measure in (PWP_TOTAL, PWP_GAP)] == [notes.ARMS_NEVER_TOGETHER] * 2
    assert np.isfinite(found[ANDERSEN_GILL].value)


def test_a_column_that_is_the_exposure_by_another_name_leaves_no_figure(few):
    found = fitted(few.assign(exposed=few["id"] % 2), Adjusters(np.arange(120), [np.arange(120) % 4]))
    assert {estimate.note for estimate in found.values()} == {notes.EXPOSURE_FOLLOWS_ADJUSTERS}


@pytest.mark.slow
def test_the_report_says_what_each_model_finds_and_why_one_has_no_figure(study, tmp_path):
    page = write_report(study(thesis_cohort([50, 40], [20, 5], persons=60)), tmp_path).read_text()
    assert "All four models find more episodes with the exposure." in page
    assert "does the next come at another rate?" in page
    page = write_report(study(thesis_cohort([50, 40], [], persons=60)), tmp_path).read_text()
    assert "No model could be fitted." in page
    assert "Forest plot of the four models" not in page

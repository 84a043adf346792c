"""What must not change a signal: how the work is split, and anything that came later."""

import threading
from datetime import timedelta

import numpy as np
import pandas as pd
import pytest

import surveillance
from surveillance.monitors import assess, batches, series, signals_table
from surveillance.monitors.verdicts import verdicts_of
from surveillance.store import DATABASE_ERRORS
from tests.monitors.nights import AS_OF, assessed, snapshot_of, traced, watch, weekly_counts
from tests.sites import TrialSite

pytestmark = pytest.mark.slow

METHODS = ["texas", "poisson", "cusum", "scan", "adaptive", "farrington", "ears"]


@pytest.fixture(scope="module")
def cases():
    """Four years of two conditions, which rise in their last weeks."""
    rng = np.random.default_rng(7)
    ages = np.append(rng.integers(1, 1500, 9000), rng.integers(1, 60, 400))
    onsets = np.datetime64(AS_OF) - ages
    return pd.DataFrame(
        {
            "condition": rng.choice([*"xy"], len(ages)),
            "area": rng.choice(np.array([*"aabcd", None]), len(ages)),
            "onset_date": onsets,
            "report_date": onsets + rng.geometric(0.2, len(ages)),
        }
    )


def on_threads(site, threads, **settings):
    with snapshot_of(site) as snapshot, signals_table(snapshot.store) as table:
        snapshot.store.execute(f"SET threads = {threads}")
        return assess(snapshot, watch(**settings), table), table.frame()


@pytest.mark.parametrize("baseline", [None, "model"])
def test_signals_do_not_depend_on_batches_or_threads(site, cases, monkeypatch, baseline):
    site.given(cases=cases)
    settings = {"baseline": baseline, "methods": METHODS, "budget": 0.1, "reporting_delays": True}
    whole, signals = on_threads(site, 1, **settings)
    assert {"held_back", "reports_awaited"} & set(signals["reason_code"])

    monkeypatch.setattr(series, "GROUP_ROWS", 1)
    monkeypatch.setattr(batches, "BATCH_CELLS", 1500)
    split, again = on_threads(site, 3, **settings)
    assert split == whole
    pd.testing.assert_frame_equal(again, signals, check_exact=True)

    # A total is charted without its condition's areas, unless one of those is charted too.
    for names in ([("y", "c")], [("x", "all"), ("y", "all"), ("y", "c")]):
        wanted = signals.query("method == 'poisson'").set_index(["condition", "area"]).loc[names]
        chart = traced(site, names, 4, **settings | {"methods": "poisson"}).set_index(["condition", "area"])
        assert list(chart.index) == list(wanted.index)
        np.testing.assert_array_equal(
            chart[["observed", "expected", "upper"]], wanted[["observed", "expected", "threshold"]]
        )


def test_a_night_is_the_same_whether_or_not_later_records_are_stored(tmp_path, cases):
    night = AS_OF - timedelta(days=24)
    signals = []
    for name, stored in {"all": cases, "cut": cases[cases["report_date"] <= np.datetime64(night)]}.items():
        site = TrialSite.create(tmp_path / name)
        site.given(cases=stored)
        signals.append(assessed(site, night, methods=METHODS, reporting_delays=True)[1])
    assert "alert" in set(signals[0]["level"])
    pd.testing.assert_frame_equal(*signals, check_exact=True)


def test_a_period_is_judged_the_same_when_later_ones_are_judged_with_it(site, cases):
    site.given(cases=cases.drop(columns="report_date"))
    then = assessed(site, AS_OF - timedelta(weeks=6), last=4, methods=METHODS)[1]
    now = assessed(site, last=10, methods=METHODS)[1]
    now = now[now["period_start"].isin(then["period_start"])].reset_index(drop=True)
    pd.testing.assert_frame_equal(now, then, check_exact=True)


@pytest.mark.parametrize("method", ["adaptive", "cusum"])
def test_detect_gives_the_same_verdicts_on_a_file_that_ends_sooner(method):
    rng = np.random.default_rng(8)
    counts = weekly_counts(**{area: rng.poisson(np.r_[[9] * 200, [25] * 20]) for area in "abc"})
    last_week = counts["period_start"].iloc[-15]
    whole = surveillance.detect(method, counts)
    cut = surveillance.detect(method, counts[counts["period_start"] <= last_week])
    assert cut["alarm"].any()
    pd.testing.assert_frame_equal(
        whole[whole["period_start"] <= last_week].reset_index(drop=True), cut, check_exact=True
    )


def test_a_budget_holds_back_a_weak_signal_but_never_a_rule_beside_it(site):
    site.given(counts=weekly_counts(a=[2, 6]))
    settings = {"methods": ["poisson"], "rule": {"cases": 6}, "expected": 2, "by": [], "budget": 1e-9}
    signals = assessed(site, last=1, **settings)[1][["method", "level", "reason_code"]].fillna("")
    assert signals.to_numpy().tolist() == [["poisson", "none", "held_back"], ["rule", "action", ""]]


@pytest.mark.parametrize("failing", "xy")
def test_a_detector_that_fails_on_any_group_leaves_no_signal_and_no_thread(site, cases, monkeypatch, failing):
    def fragile(batch, *others, **named):
        if failing in batch["condition"].to_pylist():
            raise ArithmeticError("out of range")
        return verdicts_of(batch, *others, **named)

    site.given(cases=cases)
    monkeypatch.setattr(series, "GROUP_ROWS", 1)
    threads = threading.active_count()
    with snapshot_of(site) as snapshot, signals_table(snapshot.store) as table:
        with monkeypatch.context() as patched:
            patched.setattr("surveillance.monitors.udfs.verdicts_of", fragile)
            with pytest.raises(DATABASE_ERRORS, match="out of range"):
                assess(snapshot, watch(), table)
        assert (table.count(), threading.active_count()) == (0, threads)
        assess(snapshot, watch(), table)
        assert set(table.frame()["condition"]) == {"x", "y"}

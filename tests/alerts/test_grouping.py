"""Each step from signals to alerts, alone on tiny tables; then all of them against a plain twin."""

from datetime import date, timedelta
from itertools import groupby

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surveillance.alerts import alerts_after
from surveillance.methods.bursts import GROWTH
from tests.tiny import answer, tiny

TONIGHT = date(2024, 1, 29)
WEEK = ["2024-01-01", "2024-01-08", "2024-01-15", "2024-01-22"]
SUNDAY = ["2024-01-07", "2024-01-14", "2024-01-21", "2024-01-28"]
METHODS = ["texas", "cusum"]


class Steps:
    """Runs the steps on one series' weekly levels, a list for each method. "-" is a week that was not looked at."""

    def __init__(self, store, stored="alert_id", changes="monitor", **levels):
        self.store = store
        rows = ["monitor condition area period method period_start period_end observed level"]
        for method, weekly in levels.items():
            rows += [
                f"m flu all week {method} {WEEK[week]} {SUNDAY[week]} {week} {level}"
                for week, level in enumerate(weekly.split())
                if level != "-"
            ]
        self.signals = tiny(store, "\n".join(rows), like=store.table("signals"))
        self.changes = tiny(store, changes, like=store.select("monitors/changes/none"))
        self.stored_alerts = tiny(store, stored, like=store.table("alerts"))

    def __getattr__(self, step):
        inputs = {
            "evidence": ["signals", "changes"],
            "grades": ["signals", "evidence", "stored_alerts"],
            "assessed_spans": ["grades"],
            "scans": ["signals"],
            "streaks": ["grades", "evidence"],
            "streaks_by_alert": ["streaks", "assessed_spans", "scans", "stored_alerts"],
            "carried_on": ["streaks_by_alert", "stored_alerts"],
            "signalling_alerts": ["carried_on"],
            "silent_alerts": ["streaks_by_alert", "assessed_spans", "scans", "stored_alerts"],
        }[step]
        values = {"methods": METHODS, "as_of": TONIGHT, "configured": ["m", "broken"], "completed": ["m"]}
        values["growth"] = GROWTH
        return self.store.select(f"alerts/{step}", **{name: getattr(self, name) for name in inputs}, **values)


def stored_alert(first, last, level="alert", outcome="-", monitor="m", who="-"):
    return f"""
        alert_id monitor condition area period first_period last_period last_day level status raised_on outcome acknowledged_by
        7 {monitor} flu all week {WEEK[first]} {WEEK[last]} {SUNDAY[last]} {level} continuing 2024-01-15 {outcome} {who}
    """  # noqa: E501


def test_evidence_lists_the_methods_that_signalled_in_their_own_order(empty_store):
    steps = Steps(empty_store, cusum="alert alert", texas="action none")
    assert answer(steps.evidence, "period_start, methods") == [(WEEK[0], ["texas", "cusum"]), (WEEK[1], ["cusum"])]


def test_a_periods_grade_is_the_strongest_verdict_of_any_method(empty_store):
    steps = Steps(empty_store, texas="action none not_assessed not_assessed", cusum="alert alert none not_assessed")
    assert answer(steps.grades, "period_start, grade") == list(zip(WEEK, [2, 1, 0, None], strict=True))


def test_a_closed_period_is_quiet_unless_it_has_grown_to_action(empty_store):
    steps = Steps(empty_store, stored_alert(0, 1, outcome="false_alarm"), texas="alert action alert")
    assert answer(steps.grades, "period_start, grade") == [(WEEK[0], 0), (WEEK[1], 2), (WEEK[2], 1)]


def test_the_assessed_span_knows_its_last_quiet_period(empty_store):
    steps = Steps(empty_store, texas="not_assessed none alert")
    assert answer(steps.assessed_spans, "last_assessed, last_quiet") == [(SUNDAY[2], WEEK[1])]


def test_only_a_scan_that_was_made_counts(empty_store):
    steps = Steps(empty_store, kulldorff="none none not_assessed", texas="none none none")
    assert answer(steps.scans, "last_scanned") == [(WEEK[1],)]


@pytest.mark.parametrize(
    ("levels", "streaks"),
    [
        ("alert not_assessed action none", [(WEEK[0], WEEK[2], 2)]),
        ("alert none action action", [(WEEK[0], WEEK[0], 1), (WEEK[2], WEEK[3], 2)]),
    ],
)
def test_only_a_quiet_period_breaks_a_streak(empty_store, levels, streaks):
    assert answer(Steps(empty_store, texas=levels).streaks, "first_period, last_period, grade") == streaks


def test_a_streak_carries_on_the_alert_that_it_touches_and_another_gets_the_next_id(empty_store):
    steps = Steps(empty_store, stored_alert(0, 0), texas="alert alert none alert")
    assert answer(steps.carried_on, "alert_id, last_period, is_over") == [(7, WEEK[1], True), (8, WEEK[3], False)]


def test_an_alert_that_grows_to_action_loses_its_acknowledgement(empty_store):
    steps = Steps(empty_store, stored_alert(0, 0, who="duty"), texas="alert action")
    columns = "alert_id, level, status, escalated_on, acknowledged_by"
    assert answer(steps.signalling_alerts, columns) == [(7, "action", "continuing", str(TONIGHT), None)]


@pytest.mark.parametrize(
    ("monitor", "levels", "status"),
    [
        ("m", "none none", "ended"),
        ("m", "not_assessed not_assessed", "continuing"),
        ("broken", "none none", "continuing"),
        ("removed", "none none", "ended"),
    ],
)
def test_an_alert_with_no_signal_is_over_unless_nobody_could_tell(empty_store, monitor, levels, status):
    steps = Steps(empty_store, stored_alert(0, 0, monitor=monitor), texas=levels)
    assert answer(steps.silent_alerts, "alert_id, status") == [(7, status)]


def change(week, gained, rule_until="-"):
    return f"""
        monitor condition area period_start gained new_cases rule_until
        m flu all {WEEK[week]} {gained} {gained} {rule_until}
    """


def test_a_period_that_was_not_looked_at_breaks_a_streak(empty_store):
    streaks = Steps(empty_store, texas="alert - alert alert").streaks
    assert answer(streaks, "first_period, last_period") == [(WEEK[0], WEEK[0]), (WEEK[2], WEEK[3])]


def test_a_late_look_inside_an_ended_alert_leaves_it_as_it_was(empty_store):
    stored = stored_alert(0, 1, level="action").replace("continuing", "ended")
    steps = Steps(empty_store, stored, change(0, 1), texas="alert - - none")
    columns = "alert_id, first_period, last_period, level, status, raised_again_on"
    assert answer(steps.signalling_alerts, columns) == [(7, WEEK[0], WEEK[1], "action", "ended", None)]


@pytest.mark.parametrize(("week", "levels"), [(0, "alert - - none"), (2, "- alert alert none")])
def test_a_late_signal_beside_an_ended_alert_raises_it_again(empty_store, week, levels):
    stored = stored_alert(1, 1).replace("continuing", "ended")
    steps = Steps(empty_store, stored, change(week, 1), texas=levels)
    assert answer(steps.signalling_alerts, "alert_id, status, raised_again_on") == [(7, "continuing", str(TONIGHT))]


def test_a_rules_new_case_is_raised_even_in_a_period_that_a_person_has_closed(empty_store):
    closed = stored_alert(0, 0, level="action", outcome="outbreak")
    grades = [
        answer(Steps(empty_store, closed, changes, rule="action").grades, "grade")
        for changes in ("monitor", change(0, 1, rule_until=SUNDAY[0]))
    ]
    assert grades == [[(0,)], [(2,)]]


def twin(levels):
    """A first night's alerts for one series: the first and last week of each, and its level."""
    known = [(week, level) for week, level in enumerate(levels) if level != "not_assessed"]
    alerts = []
    for signalled, run in groupby(known, key=lambda each: each[1] != "none"):
        weeks, its_levels = zip(*run, strict=True)
        if signalled:
            alerts.append((weeks[0], weeks[-1], "action" if "action" in its_levels else "alert"))
    return alerts


@pytest.mark.slow
@settings(max_examples=12)
@given(
    st.lists(
        st.lists(st.sampled_from(["none", "alert", "action", "not_assessed"]), min_size=8, max_size=8),
        min_size=6,
        max_size=6,
    )
)
def test_the_alerts_agree_with_their_twin_and_a_second_run_changes_none(empty_store, areas):
    def monday(week):
        return date(2023, 12, 4) + timedelta(weeks=week)

    rows = ["monitor condition area period method period_start period_end level"]
    for area, levels in enumerate(areas):
        rows += [
            f"m flu {area} week texas {monday(week)} {monday(week) + timedelta(6)} {level}"
            for week, level in enumerate(levels)
        ]
    expected = [
        (str(area), str(monday(first)), str(monday(last)), level)
        for area, levels in enumerate(areas)
        for first, last, level in twin(levels)
    ]
    no_changes = empty_store.select("monitors/changes/none")
    night = {"changes": no_changes, "as_of": TONIGHT, "configured": ["m"], "completed": ["m"]}
    with (
        tiny(empty_store, "\n".join(rows), like=empty_store.table("signals")).as_table("signals") as signals,
        alerts_after(empty_store, empty_store.table("alerts"), signals, **night) as alerts,
        alerts_after(empty_store, alerts, signals, **night) as again,
    ):
        assert answer(alerts, "area, first_period, last_period, level") == expected
        assert answer(again) == answer(alerts)

"""The steps between records and signals, each on a tiny table."""

from contextlib import ExitStack
from dataclasses import replace
from datetime import date
from math import inf

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from surveillance.methods.age_groups import ages_of
from surveillance.methods.plan import Plan
from surveillance.monitors import assess, assessment, cases_in_series, signals_table
from surveillance.monitors.batches import in_batches
from surveillance.monitors.lists import on_timeline
from surveillance.monitors.timeline import Timeline
from surveillance.monitors.verdicts import SERIES, VERDICTS, verdicts_of
from surveillance.store.connection import connect
from tests.monitors.nights import mondays, snapshot_of, watch, weekly_counts
from tests.sites import table

TIMELINE = Timeline("week", mondays(3), first_assessed=1)
NUMBERS = {"year", "population", "age", "youngest", "older", "events", "observed", "persons", "days", "episode_order"}


def answer(file, **tables):
    """The sorted rows of a file of sql/monitors, given tiny tables."""
    with connect(None) as store, ExitStack() as lent:
        relations = {name: lent.enter_context(store.from_python(typed(text))) for name, text in tables.items()}
        rows = store.select(f"monitors/{file}", **relations).arrow().to_pylist()
    return sorted((tuple(row.values()) for row in rows), key=str)


def typed(text):
    rows = table(text)
    for name in rows:
        if name in NUMBERS:
            rows[name] = pd.to_numeric(rows[name])
        elif name.startswith("period_"):
            rows[name] = pd.to_datetime(rows[name]).dt.date
    return pa.Table.from_pandas(rows)


def test_a_batch_of_series_becomes_a_batch_of_verdicts_with_no_database():
    blanks = {field.name: pa.nulls(4, field.type) for field in SERIES}
    _, second, third = TIMELINE.starts.tolist()
    names = {"condition": ["flu"] * 4, "area": [*"abcd"], "judged_from": [third, second, None, second]}
    batch = pa.record_batch({**blanks, **names, "observed": [[0.0, 9, 2], [0, np.nan, 1], [9, 9, 9], [0, 2, 9]]})
    verdicts = verdicts_of(batch, Plan(methods=["poisson", "texas"], expected=2), TIMELINE)
    assert verdicts.schema == VERDICTS
    verdicts = verdicts.sort_by("area")
    assert [tuple(row.values()) for row in verdicts.select(["area", "method", "observed", "level"]).to_pylist()] == [
        ("a", "poisson", 2, "none"),
        ("a", "texas", 2, "none"),
        ("b", "poisson", None, "not_assessed"),
        ("b", "poisson", 1, "none"),
        ("b", "texas", None, "not_assessed"),
        ("b", "texas", 1, "none"),
        ("d", "poisson", 2, "none"),
        ("d", "poisson", 9, "alert"),
        ("d", "texas", 2, "none"),
        ("d", "texas", 9, "action"),
    ]


@pytest.mark.parametrize("baseline", ["tracking", "model"])
def test_sparing_the_running_period_of_series_with_no_case_in_it_changes_no_other_verdict(baseline):
    counts = np.random.default_rng(1).poisson(2.0, (6, 200)).astype(float)
    counts[:, -1] = [0, 9, np.nan, 1, 0, 3]
    timeline, plan = Timeline("week", mondays(200), first_assessed=195), Plan(baseline=baseline)
    blanks = {field.name: pa.nulls(6, field.type) for field in SERIES}
    names = {"condition": ["flu"] * 6, "area": [*"abcdef"], "judged_from": timeline.assessed[[0, 0, 0, 2, 2, 2]]}
    lists = {"observed": counts.tolist(), "areas_unknown": np.tile(np.arange(200.0), (6, 1)).tolist()}
    batch = pa.record_batch({**blanks, **names, **lists})

    def verdicts(timeline):
        return verdicts_of(batch, plan, timeline).to_pandas().set_index(["period_start", "area", "method"]).sort_index()

    every = verdicts(timeline)
    wanted = every.drop([(timeline.starts[-1].item(), area) for area in "ace"])
    pd.testing.assert_frame_equal(verdicts(replace(timeline, last_needs_cases=True)), wanted, check_exact=True)


@pytest.mark.parametrize("baseline", ["tracking", "model"])
@pytest.mark.parametrize("most_rows", [1, 4, 7, 100])
def test_batches_have_every_series_once_and_part_no_peers(baseline, most_rows):
    names = [
        (condition, str(area)) for condition, areas in {"c": 9, "a": 1, "d": 2, "b": 3}.items() for area in range(areas)
    ]
    series = pa.table(list(zip(*names, strict=True)), ["condition", "area"])
    batches = in_batches(pa.concat_tables([series[5:], series[:5]]), Plan(baseline=baseline), most_rows)
    assert [tuple(row.values()) for batch in batches for row in batch.to_pylist()] == sorted(names)
    if baseline == "model":
        sizes = [len(batch) for batch in batches]
        assert min(sizes) + 1 >= max(sizes) <= most_rows
    else:
        assert sum(len(batch["condition"].unique()) for batch in batches) == 4
        assert (len(batches) == 1) == (most_rows == 100)


def test_cells_in_any_order_take_their_places_on_the_timeline():
    first, _, third = TIMELINE.starts.tolist()
    cells = pa.array([None, [{"period_start": third, "value": 3.0}, {"period_start": first, "value": 1.0}]])
    nothing, placed = on_timeline(cells, TIMELINE).to_pylist()
    assert nothing is None
    np.testing.assert_array_equal(placed, [1, np.nan, 3])


def test_a_year_takes_the_finest_rows_of_the_latest_census_or_else_of_the_earliest():
    censuses = """
        area  _series  year  sex  age_group  population
        a     a        2021  -    -          10
        a     a        2023  -    -          30
        a     a        2023  f    -          16
        a     a        2023  m    -          14
    """
    assert answer("yearly_populations", censuses=censuses, periods="year\n2020\n2022\n2024") == [
        ("a", "a", 2020, None, None, 10),
        ("a", "a", 2022, None, None, 10),
        ("a", "a", 2024, "f", None, 16),
        ("a", "a", 2024, "m", None, 14),
    ]


@pytest.mark.parametrize(("own_total", "total"), [("", 3), ("all all 2024 - - 9", 9)])
def test_the_total_population_is_the_sum_of_the_areas_unless_it_is_given(own_total, total):
    yearly = f"area series year sex age_group population\n a coast 2024 - - 1\n b coast 2024 - - 2\n {own_total}"
    assert answer("populations", yearly=yearly) == [("all", 2024, None, None, total), ("coast", 2024, None, None, 3)]


def test_age_groups_are_read_as_ranges_of_ages():
    # From the youngest age in the group, to the first that is too old for it.
    ranges = {"0-4": (0, 5), "<1": (0, 1), "<=14": (0, 15), "≤9": (0, 10), "65+": (65, inf), ">64": (65, inf)}
    assert {group: ages_of(group) for group in ranges} == ranges


def test_a_case_takes_its_own_age_group_or_else_the_latest_to_start_that_holds_its_age():
    strata = """
        area  year  sex  age_group  stratum  youngest  older
        a     2024  f    0-14       child    0         15
        a     2024  f    10-19      teen     10        20
    """
    onsets = """
        condition  source  area  period_start  year  sex  age_group  age  events
        flu        cases   a     2024-01-01    2024  F    0-14       12   1
        flu        cases   a     2024-01-01    2024  f    -          12   2
        flu        cases   a     2024-01-01    2024  m    -          12   4
    """
    counts = "condition source area period_start\n flu cases a 2024-01-01"
    ages = "age_group youngest older\n 0-14 0 15"
    fitting = answer("pooled/cases_in_strata", onsets=onsets, strata=strata, counts=counts, ages=ages)
    assert [row[3:] for row in fitting] == [("child", 1), ("teen", 2)]


def test_cases_that_fit_no_stratum_are_unmatched():
    fitting = "condition area period_start stratum events\n flu a 2024-01-01 child 3"
    counts = "condition area period_start events\n flu a 2024-01-01 7"
    events = answer("pooled/resident_events", fitting=fitting, counts=counts)
    assert [row[3:] for row in events] == [("", 7), ("child", 3), ("unmatched", 4)]


def test_persons_stay_at_risk_through_the_periods_between_their_coming_and_going():
    changes = """
        condition  area  episode_order  period_start  persons  events  days
        gout       -     0              2024-01-01    2        0       9
        gout       -     0              2024-01-15    -1       1       -4
    """
    periods = "period_start period_end\n 2024-01-01 2024-01-07\n 2024-01-08 2024-01-14\n 2024-01-15 2024-01-21"
    assert set(answer("pooled/risk_by_period", changes=changes, periods=periods)) == {
        ("gout", "all", 0, date(2024, 1, 1), 0, 9),
        ("gout", "all", 0, date(2024, 1, 8), 0, 14),
        ("gout", "all", 0, date(2024, 1, 15), 1, 10),
    }


def test_each_case_knows_its_series(site):
    site.given(cases="condition onset_date area sex\n flu 2024-05-27 a f\n flu 2024-05-28 - -")
    with snapshot_of(site) as snapshot:

        def series(by):
            return sorted(cases_in_series(snapshot, watch(by=by)).frame()["_series"])

        assert series([]) == series(["area"]) == ["a", "unknown"]
        assert series(["area", "sex"]) == ["a / f", "unknown"]


@pytest.mark.slow
def test_a_monitor_that_fails_half_way_adds_no_signal_and_leaves_nothing_behind(site, monkeypatch):
    def fail(*_):
        raise MemoryError

    site.given(counts=weekly_counts(a=[3] * 4))
    monkeypatch.setattr(assessment, "_scan_for_clusters", fail)
    with snapshot_of(site) as snapshot, signals_table(snapshot.store) as signals:
        before = snapshot.store.duckdb.sql("SHOW TABLES").fetchall()
        with pytest.raises(MemoryError):
            assess(snapshot, watch(methods=["poisson", "kulldorff"], expected=3), signals)
        assert signals.count() == 0
        assert snapshot.store.duckdb.sql("SHOW TABLES").fetchall() == before
        assess(snapshot, watch(methods="poisson", expected=3), signals)
        assert signals.count() == 8

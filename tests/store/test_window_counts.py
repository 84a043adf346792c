from collections import Counter
from contextlib import contextmanager
from datetime import date, timedelta

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surveillance.methods.periods import PERIODS, period_end, period_start, period_starts
from surveillance.settings import Settings
from surveillance.store import as_known
from tests.tiny import answer, tiny


def weekly(site, where="true", columns="area, period_start, observed"):
    return site.rows("window_counts", columns, f"period = 'week' AND ({where})")


def test_a_line_list_has_zeros_from_the_start_of_its_feed_to_the_as_of_date(site):
    site.given(cases="condition onset_date\nmumps 2024-03-04\nflu 2024-03-12\nmumps 2024-03-27")
    site.run("2024-04-03")
    assert weekly(site, "condition = 'flu'", "period_start, observed, complete") == [
        ("2024-03-04", 0, True),
        ("2024-03-11", 1, True),
        ("2024-03-18", 0, True),
        ("2024-03-25", 0, True),
        ("2024-04-01", 0, False),
    ]


def test_an_area_without_a_case_has_zeros_and_a_case_without_an_area_is_unknown(site):
    cases = pd.DataFrame({"condition": "flu", "onset_date": "2024-03-04", "area": ["north"] * 7 + [None] * 3})
    site.given(cases=cases, areas="area\nnorth\nsouth")
    assert weekly(site, "period_start = '2024-03-04'", "area, observed") == [
        ("all", 10),
        ("north", 7),
        ("south", 0),
        ("unknown", 3),
    ]


def test_records_that_name_no_area_give_the_total_alone(site):
    site.given(cases="condition onset_date\nflu 2024-03-04", areas="area\nnorth")
    assert site.rows("window_counts", "DISTINCT area") == [("all",)]


COUNTS = """
    condition area  period_start observed
    flu       north 2024-03-04   3
    flu       north 2024-03-11   -
    flu       north 2024-03-18   4
    flu       south 2024-03-04   1
    flu       south 2024-03-11   2
"""


def test_a_blank_or_absent_count_is_unknown_and_the_total_says_so(site):
    site.given(counts=COUNTS)
    assert weekly(site, "area = 'north'", "period_start, observed") == [
        ("2024-03-04", 3),
        ("2024-03-11", None),
        ("2024-03-18", 4),
    ]
    assert weekly(site, "area = 'all'", "period_start, observed, areas_unknown") == [
        ("2024-03-04", 4, 0),
        ("2024-03-11", 2, 1),
        ("2024-03-18", 4, 1),
    ]


def test_a_supplied_total_wins(site):
    site.given(counts=COUNTS + "flu all 2024-03-04 9")
    assert weekly(site, "area = 'all' AND period_start < '2024-03-18'", "observed") == [(2,), (9,)]


def test_old_tallies_are_the_history_of_a_new_line_list(site):
    site.given(counts=COUNTS, cases="condition area onset_date\nflu north 2024-03-19\nflu north 2024-03-26")
    assert weekly(
        site, "period_start BETWEEN '2024-03-18' AND '2024-03-25'", "period_start, area, observed, source"
    ) == [
        ("2024-03-18", "all", 4, "counts"),
        ("2024-03-18", "north", 4, "counts"),
        ("2024-03-18", "south", None, "counts"),
        ("2024-03-25", "all", 1, "cases"),
        ("2024-03-25", "north", 1, "cases"),
        ("2024-03-25", "south", 0, "cases"),
    ]


def test_weekly_counts_never_make_a_month_even_a_february_of_four_whole_weeks(site):
    mondays = pd.date_range("2021-01-04", periods=10, freq="7D")
    site.given(counts=pd.DataFrame({"condition": "flu", "period_start": mondays, "observed": 1}))
    assert site.rows("window_counts", "period, count(*), sum(observed)", "true GROUP BY period") == [
        ("4-weeks", 2, 8),
        ("week", 10, 10),
    ]


def test_merged_episodes_count_at_their_start_in_their_persons_area(site):
    site.given(
        persons="person_id follow_up_start area\na 2024-01-01 north",
        episodes="person_id condition start_date end_date\na gout 2024-03-04 2024-03-15\na gout 2024-03-12 2024-03-20",
    )
    assert weekly(site, "observed > 0") == [("all", "2024-03-04", 1), ("north", "2024-03-04", 1)]


def test_a_moving_window_is_blank_unless_all_of_it_is_known(site):
    site.given(counts=COUNTS)
    assert site.rows("moving_counts('week', 2)", "area, period_start, window_observed", "area <> 'all'") == [
        ("north", "2024-03-04", None),
        ("north", "2024-03-11", None),
        ("north", "2024-03-18", None),
        ("south", "2024-03-04", None),
        ("south", "2024-03-11", 3),
        ("south", "2024-03-18", None),
    ]


FIRST, AS_OF = date(2020, 11, 20), date(2021, 2, 10)
CONDITIONS, AREAS = st.sampled_from(["flu", "mumps"]), st.sampled_from(["north", "south", None])
ONSETS = st.integers(0, (AS_OF - FIRST).days).map(lambda days: FIRST + timedelta(days))


def twin(cases, counts, listed_areas, week, zeros):
    """window_counts, by loops. `counts` maps a condition, an area and the first day of a week to a count or None."""
    expected = {}
    if zeros and counts:
        weeks = period_starts(min(key[2] for key in counts), max(key[2] for key in counts), "week", week).tolist()
        series = {key[:2] for key in counts} | {(key[0], area) for key in counts for area in listed_areas}
        counts = {(*each, start): counts.get((*each, start)) or 0 for each in series for start in weeks}
    for condition in ("flu", "mumps"):
        own_cases = [(area, onset) for name, area, onset in cases if name == condition]
        counted_areas = {area for name, area, _ in counts if name == condition}
        case_areas = {area or "unknown" for area, _ in own_cases}
        case_areas = case_areas | counted_areas | listed_areas if case_areas - {"unknown"} else set()
        for period in PERIODS:
            starts = period_starts(FIRST - timedelta(7), AS_OF, period, week).tolist()
            tallied = {}
            for start in starts if period in ("week", "4-weeks") else []:
                weeks = period_starts(start, period_end(start, period, week), "week", week).tolist()
                parts = {area: [counts.get((condition, area, each)) for each in weeks] for area in counted_areas}
                tallied[start] = {area: None if None in part else sum(part) for area, part in parts.items()}
            known = [start for start, figures in tallied.items() if set(figures.values()) - {None}]
            span = known + [key[2] for key in counts if key[0] == condition and period == "week"]
            for start in starts:
                if start in known:
                    figures = tallied[start] | {"all": sum(filter(None, tallied[start].values()))}
                elif own_cases and period_end(start, period, week).item() >= min(case[2] for case in cases):
                    found = Counter(
                        area or "unknown" for area, day in own_cases if period_start(day, period, week) == start
                    )
                    figures = {area: found[area] for area in case_areas} | {"all": found.total()}
                elif span and min(span) <= start <= max(span):
                    figures = dict.fromkeys([*counted_areas, "all"])
                else:
                    continue
                expected |= {(condition, area, period, start): figure for area, figure in figures.items()}
    return expected


@contextmanager
def filled(store, tables):
    """Each table's header and rows, all of load 1, for as long as the block lasts."""
    store.execute("BEGIN")
    try:
        for name, (header, *rows) in tables.items():
            text = "\n".join([header, *(f"{row} 1" for row in rows)])
            store.table(name).append(tiny(store, text, like=store.table(name)))
        yield
    finally:
        store.execute("ROLLBACK")


@pytest.mark.slow
@settings(max_examples=40)
@given(
    cases=st.lists(st.tuples(CONDITIONS, AREAS, ONSETS), max_size=12),
    counts=st.dictionaries(
        st.tuples(CONDITIONS, st.sampled_from(["north", "east"]), st.integers(0, 7)),
        st.none() | st.integers(0, 9),
        max_size=24,
    ),
    listed_areas=st.sets(st.sampled_from(["north", "west"])),
    week=st.sampled_from(["iso", "mmwr"]),
    zeros=st.booleans(),
)
def test_the_view_agrees_with_its_twin(empty_store, cases, counts, listed_areas, week, zeros):
    first_week = period_start(date(2020, 12, 2), "week", week).item()
    counts = {(name, area, first_week + timedelta(7 * weeks)): n for (name, area, weeks), n in counts.items()}
    case_rows = [f"{condition} {area or '-'} {onset} f" for condition, area, onset in cases]
    count_rows = [
        f"{condition} {area} week {start} {start + timedelta(6)} {'-' if observed is None else observed} {zeros} f"
        for (condition, area, start), observed in counts.items()
    ]
    tables = {
        "cases": ["condition area onset_date feed load_id", *case_rows],
        "counts": ["condition area period period_start period_end observed absent_is_zero feed load_id", *count_rows],
        "areas": ["area feed load_id", *(f"{area} f" for area in listed_areas)],
    }
    with filled(empty_store, tables), as_known(empty_store, Settings(site={"week": week}), AS_OF) as snapshot:
        rows = answer(snapshot["window_counts"], "condition, area, period, period_start, observed")
    rows = [(*row[:3], date.fromisoformat(row[3]), row[4]) for row in rows]
    assert len({row[:4] for row in rows}) == len(rows)
    assert {row[:4]: row[4] for row in rows} == twin(cases, counts, listed_areas, week, zeros)

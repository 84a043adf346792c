from collections import Counter
from datetime import date, timedelta
from functools import partial

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from surveillance.store import scratch
from surveillance.store.statements import Sql, literal
from surveillance.store.views import views
from tests.relapse import twin

PERSON = """
    person_id  follow_up_start  follow_up_end
    a          2023-12-31       2024-03-01
"""
SPELL = "episode_order, risk_start, risk_end, days, event"


def episodes(*spans):
    return "person_id condition start_date end_date\n" + "\n".join(f"a asthma {span}" for span in spans)


def test_an_episode_on_the_last_day_of_the_gap_prolongs_the_one_before(site):
    site.configure("conditions.Asthma.gap_days = 6")
    site.given(persons=PERSON, episodes=episodes("2024-01-05 2024-01-10", "2024-01-16 2024-01-20"))
    assert site.rows("episode_order", "episode_order, start_date, end_date") == [(0, "2024-01-05", "2024-01-20")]


@pytest.mark.slow
def test_an_episode_on_the_day_after_the_gap_is_a_relapse_after_one_day_at_risk(site):
    site.configure("conditions.asthma.gap_days = 6")
    site.given(persons=PERSON, episodes=episodes("2024-01-05 2024-01-10", "2024-01-17 2024-01-20"))
    assert site.rows("time_at_risk", SPELL) == [
        (0, "2023-12-31", "2024-01-05", 5, True),
        (1, "2024-01-16", "2024-01-17", 1, True),
        (2, "2024-01-26", "2024-03-01", 35, False),
    ]
    assert site.rows("relapse_indicators") == [
        ("asthma", 0, 1, 1, 5, 0.2, 1, 5, 5),
        ("asthma", 1, 1, 1, 1, 1, 1, 1, 3),
        ("asthma", 2, 1, 0, 35, 0, 0, 35, None),
    ]


def test_episodes_inside_a_long_one_do_not_cut_it_short(site):
    site.given(episodes=episodes("2024-01-01 2024-01-30", "2024-01-05 2024-01-06", "2024-01-20 2024-01-25"))
    assert site.rows("episode_order", "episode_order, start_date, end_date") == [(0, "2024-01-01", "2024-01-30")]


@pytest.mark.slow
def test_a_spell_is_cut_where_exposure_changes_and_the_event_goes_with_the_last_piece(site):
    site.given(
        persons=PERSON,
        episodes=episodes("2024-01-20 -"),
        exposures="""
            person_id  exposure  start_date  end_date
            a          smoke     2024-01-05  2024-01-10
            a          smoke     2024-01-08  2024-01-12
        """,
    )
    assert site.rows("exposure_time", "risk_start, days, exposed, event") == [
        ("2023-12-31", 5, False, False),
        ("2024-01-05", 7, True, False),
        ("2024-01-12", 8, False, True),
    ]


FIRST = date(2024, 1, 1)
AS_OF = 50
# Days are few, so that touching, nesting and ties are common.
spans = st.builds(
    lambda start, length: (start, None if length > 16 else start + length // 2), st.integers(0, 56), st.integers(0, 17)
)
histories = st.lists(spans, max_size=7, unique_by=lambda span: span[0])


def paired(days):
    days = sorted(days)
    return list(zip(days[0::2], days[1::2], strict=False))


people = st.fixed_dictionaries(
    {
        "follow_up": st.none() | st.tuples(st.integers(0, 25), st.none() | st.integers(25, 60)),
        "absences": st.lists(st.integers(0, 60), max_size=6, unique=True).map(paired),
        "episodes": st.fixed_dictionaries({"asthma": histories, "gout": histories}),
        "exposures": st.fixed_dictionaries({"dust": histories, "smoke": histories}),
    }
)


@pytest.fixture(scope="module")
def store():
    with scratch() as opened:
        for view in views():
            opened.execute(f"CREATE OR REPLACE VIEW {view.name} AS {view.select}")
        yield opened


def dated(day):
    return None if day in (None, twin.NEVER) else FIRST + timedelta(day)


def gaps(absences):
    listed = [f"{{left_on: {literal(dated(left))}, returned_on: {literal(dated(back))}}}" for left, back in absences]
    return [Sql(gap) for gap in listed] or None


@pytest.mark.slow
@settings(max_examples=60)
@given(cohort=st.lists(people, min_size=4, max_size=8), gap_days=st.integers(0, 6))
def test_the_views_agree_with_their_twin(store, cohort, gap_days):
    stored = {
        "site_settings (week, as_of)": [("iso", dated(AS_OF))],
        "condition_settings (condition, gap_days)": [("asthma", gap_days)],
        "persons (person_id, follow_up_start, follow_up_end, follow_up_gaps, feed, load_id)": [
            (str(place), *map(dated, person["follow_up"]), gaps(person["absences"]), "", 1)
            for place, person in enumerate(cohort)
            if person["follow_up"]
        ],
    }
    for kind, name in (("episodes", "condition"), ("exposures", "exposure")):
        stored[f"{kind} (person_id, {name}, start_date, end_date, feed, load_id)"] = [
            (str(place), value, *map(dated, span), "", 1)
            for place, person in enumerate(cohort)
            for value, history in person[kind].items()
            for span in history
        ]
    for target, rows in stored.items():
        store.execute(f"DELETE FROM {target.split()[0]}")
        if rows:
            store.execute(f"INSERT INTO {target} VALUES " + ", ".join(f"({', '.join(map(literal, r))})" for r in rows))

    conditions = {"asthma"} | {name for person in cohort for name, history in person["episodes"].items() if history}
    exposures = {name for person in cohort for name, history in person["exposures"].items() if history}
    orders, spells, pieces, periods = [], [], [], set()
    for place, person in enumerate(cohort):
        for condition in conditions:
            key, gap = (str(place), condition), gap_days * (condition == "asthma")
            merged = twin.merged(person["episodes"][condition], gap)
            orders += [(*key, order, *map(dated, span)) for order, span in enumerate(merged)]
            if not person["follow_up"]:
                continue
            entry, leaves = person["follow_up"]
            followed = twin.days_followed(entry, min(leaves or AS_OF, AS_OF), person["absences"])
            for _, _, start, end, *_ in twin.runs([(day, 0, False) for day in followed], lambda day: None):
                periods.add((str(place), dated(start), dated(end)))
            days = list(twin.days_at_risk(followed, merged, gap))
            spell_days = Counter(order for _, order, _ in days)
            for order, _, start, end, *rest in twin.runs(days, lambda day: None):
                spells.append((*key, order, dated(start), dated(end), *rest))
            for name in exposures:
                exposed = partial(twin.is_exposed, spans=person["exposures"][name])
                for order, value, start, end, *rest in twin.runs(days, exposed):
                    pieces.append((*key, order, dated(start), dated(end), *rest, name, value, spell_days[order]))

    def found(view, columns):
        return Counter(store.duckdb.execute(f"SELECT person_id, condition, {columns} FROM {view}").fetchall())

    assert found("episode_order", "episode_order, start_date, end_date") == Counter(orders)
    assert found("time_at_risk", SPELL) == Counter(spells)
    assert found("exposure_time", f"{SPELL}, exposure, exposed, spell_days") == Counter(pieces)
    assert sorted(store.duckdb.execute("FROM follow_up_periods").fetchall()) == sorted(periods)

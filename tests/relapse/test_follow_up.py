"""Follow-up in several periods, and the date of death that the first release kept as text."""

from datetime import date

import pandas as pd
import pytest

from surveillance import Site
from surveillance.relapse.accounting import EPISODES
from surveillance.settings import Settings
from surveillance.store import as_known
from tests.relapse.cohorts import AS_OF, put, row
from tests.releases.kept import Release, alter
from tests.sites import table
from tests.tiny import answer

# Person a is away in February, and has an episode then. Person b is followed throughout.
AWAY = [{"left_on": date(2024, 1, 31), "returned_on": date(2024, 2, 29)}]
RECORDS = {
    "persons": table("""
        person_id  follow_up_start  follow_up_end
        a          2023-12-31       2024-03-31
        b          2023-12-31       2024-03-31
    """).assign(follow_up_gaps=[AWAY, None]),
    "episodes": """
        person_id  start_date  end_date
        a          2024-01-21  2024-01-21
        a          2024-02-10  2024-02-12
        a          2024-03-10  2024-03-10
        b          2024-02-15  2024-02-15
    """,
}


def counts(result, episodes="all"):
    return [row(result.indicators, name, episodes)["estimate"] for name in ("events", "spells", "days")]


def test_an_episode_in_a_gap_counts_in_the_order_but_is_no_event(study):
    result = study(RECORDS)
    assert counts(result) == [3, 6, 62 + 91]
    assert [counts(result, order) for order in (1, 2, 3)] == [[0, 2, 10 + 45], [1, 1, 10], [0, 1, 21]]
    ledger = {line.code: result.accounting.counts[line.code] for line in EPISODES}
    assert {code: count for code, count in ledger.items() if count} == {
        "episodes_on_record": 4,
        "episodes_between_periods": 1,
        "episodes_analysed": 3,
    }
    # Only b is followed on the day of b's episode.
    assert result.since_entry.query("episodes > 0")["mean_episodes"].tolist() == [0.5, 1.5, 2]


def test_a_spell_that_a_gap_interrupts_is_one_spell_whose_clock_runs_on(study):
    result = study(RECORDS | {"episodes": "person_id start_date \n a 2024-03-10 \n b 2024-02-15"})
    assert counts(result) == [2, 2, 31 + 10 + 46]
    assert result.curves[["days", "events", "at_risk"]].to_numpy().tolist() == [
        [31, 0, 2],
        [46, 1, 1],
        [60, 0, 0],
        [70, 1, 1],
    ]


def test_the_view_of_indicators_counts_an_interrupted_spell_once(empty_store):
    put(empty_store, persons=RECORDS["persons"], episodes="person_id start_date \n a 2024-03-10")
    with as_known(empty_store, Settings(), AS_OF) as snapshot:
        assert answer(snapshot["time_at_risk"], "person_id, days") == [("a", 10), ("a", 31), ("b", 91)]
        assert answer(snapshot["relapse_indicators"], "spells, events, days") == [(2, 1, 132)]


def test_a_study_that_starts_or_ends_in_a_gap_takes_the_days_followed(study):
    later = study(RECORDS, start="2024-02-05", where={"person_id": "a"})
    assert (later.accounting.period.first_day, counts(later)) == (date(2024, 3, 1), [1, 2, 31])
    within = study(RECORDS, start="2024-02-01", end="2024-02-29")
    assert (within.accounting.counts["persons_not_followed"], counts(within)) == (1, [1, 2, 29])


@pytest.mark.slow
def test_a_registers_periods_deaths_and_placeholders_reach_the_views_and_the_study(site):
    site.configure('[[study]]\nname = "register"\ncondition = "asthma"\nend = 2020-12-31')
    site.given(
        persons="""
            person_id  follow_up_start  follow_up_end  death_date
            dies       2020-01-01       -              2020-06-30
            returns    2020-01-01       2020-01-31     -
            returns    2020-01-21       2020-02-10     -
            returns    2020-03-01       2020-03-31     -
            stays      2020-12-01       9999-12-31     -
        """,
        episodes="person_id condition start_date end_date \n returns asthma 2020-02-20 2020-02-21",
    )
    spells = site.rows("time_at_risk", "person_id, episode_order, days, event")
    assert spells[:3] == [("dies", 0, 181, False), ("returns", 0, 40, False), ("returns", 1, 30, False)]
    found = Site(site.path).relapse("register")
    assert [row(found, name)["estimate"] for name in ("persons", "events", "days")] == [3, 0, 181 + 70 + 30]


@pytest.mark.slow
@pytest.mark.parametrize("other_date", ["2024-04-03", "3/4/24"])
def test_a_study_that_names_the_first_releases_death_date_still_works(tmp_path, other_date):
    site = Site(Release("ed3283f").unpack(tmp_path))
    kept_as_text = f"""
        ALTER TABLE persons ADD death_date VARCHAR;
        ALTER TABLE replaced.persons ADD death_date VARCHAR;
        UPDATE persons SET death_date = '2024-06-30' WHERE person_id = (SELECT min(person_id) FROM persons);
        UPDATE persons SET death_date = '{other_date}' WHERE person_id = (SELECT max(person_id) FROM persons);
    """
    alter(site.path, kept_as_text)
    with (site.path / "surveillance.toml").open("a") as settings:
        settings.write('\n[[study]]\nname = "alive"\ncondition = "exacerbation"\nwhere = { death_date = "unknown" }\n')
    site.load("neighbours", pd.DataFrame({"area": ["north"], "neighbour": ["east"]}))

    assert row(site.relapse("alive"), "persons_filtered_out")["estimate"] == 2

"""Follow-up in several periods, and the date of death that the first release kept as text."""

from datetime import date

import pandas as pd
import pytest

from surveillance import Site
from surveillance.relapse.accounting import EPISODES
from tests.relapse.cohorts import row
from tests.releases.kept import Release, alter
from tests.sites import table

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


def test_a_study_that_starts_or_ends_in_a_gap_takes_the_days_followed(study):
    later = study(RECORDS, start="2024-02-05", where={"person_id": "a"})
    assert (later.accounting.period.first_day, counts(later)) == (date(2024, 3, 1), [1, 2, 31])
    within = study(RECORDS, start="2024-02-01", end="2024-02-29")
    assert (within.accounting.counts["persons_not_followed"], counts(within)) == (1, [1, 2, 29])


@pytest.mark.slow
def test_a_study_and_sql_that_name_the_first_releases_death_date_still_work(tmp_path):
    site = Site(Release("ed3283f").unpack(tmp_path))
    kept_as_text = """
        ALTER TABLE persons ADD death_date VARCHAR;
        ALTER TABLE replaced.persons ADD death_date VARCHAR;
        UPDATE persons SET death_date = '2024-06-30' WHERE person_id = (SELECT min(person_id) FROM persons);
        UPDATE persons SET death_date = '3/4/24' WHERE person_id = (SELECT max(person_id) FROM persons);
    """
    alter(site.path, kept_as_text)
    with (site.path / "surveillance.toml").open("a") as settings:
        settings.write('\n[[study]]\nname = "alive"\ncondition = "exacerbation"\nwhere = { death_date = "unknown" }\n')
    site.load("neighbours", pd.DataFrame({"area": ["north"], "neighbour": ["east"]}))

    assert row(site.relapse("alive"), "persons_filtered_out")["estimate"] == 2
    dead = site.query("SELECT death_date::VARCHAR AS day FROM persons WHERE death_date IS NOT NULL")
    assert dead["day"].tolist() == ["2024-06-30"]

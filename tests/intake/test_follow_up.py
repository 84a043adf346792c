"""Follow-up as registers hold it."""

import random
from datetime import date, timedelta

import pandas as pd
import pytest

from surveillance.core.errors import InputError
from surveillance.intake.convert.dates import DateReader
from surveillance.intake.convert.open_ends import is_open_end
from surveillance.store import migrations
from surveillance.store.connection import connect
from tests.intake.conftest import OpenSite
from tests.intake.tiers import seeds
from tests.sites import table

PERIODS = "person_id follow_up_start follow_up_end"
FIRST_DAY = date(2020, 1, 1)


def days_followed(site):
    """For each person, the numbers of the days that their stored row covers, up to day 60."""
    stored = site.store.duckdb.sql("SELECT person_id, follow_up_start, follow_up_end, follow_up_gaps FROM persons")
    followed = {}
    for person, start, end, gaps in stored.fetchall():
        assert person not in followed
        followed[person] = days(start, end)
        for gap in gaps or []:
            assert start <= gap["left_on"] < gap["returned_on"] <= (end or date.max)
            followed[person] -= days(gap["left_on"], gap["returned_on"])
    return followed


def days(start, end):
    return {number for number in range(61) if start < FIRST_DAY + timedelta(number) <= (end or date.max)}


@pytest.mark.parametrize("seed", seeds(4, quick=1))
def test_random_periods_and_deaths_agree_with_a_plain_twin(open_site, seed):
    chance, rows, twin = random.Random(seed), [], {}
    for person in map(str, range(150)):
        death = chance.choice([None, FIRST_DAY + timedelta(chance.randint(0, 50))])
        twin[person] = set()
        for _ in range(chance.randint(1, 4)):
            start = FIRST_DAY + timedelta(chance.randint(0, 40))
            end = start + timedelta(chance.randint(0, 10)) if chance.random() < 0.9 else None
            rows.append((person, start, end, death))
            twin[person] |= days(start, end) & days(date.min, death)
    chance.shuffle(rows)
    register = pd.DataFrame(rows, columns=[*PERIODS.split(), "death_date"])
    (report,) = open_site.load("persons", register)
    assert report.added == 150
    assert days_followed(open_site) == twin
    assert open_site.load("persons", register)[0].unchanged == 150


@pytest.mark.slow
def test_a_death_ends_follow_up(site):
    site.configure("[conditions.gout]\ngap_days = 0")
    site.given(persons="person_id follow_up_start death_date\na 2020-01-01 2020-06-30")
    site.given(episodes="person_id condition start_date\nz gout 2020-01-05")
    assert site.rows("time_at_risk", "person_id, days") == [("a", 181)]


def test_a_later_file_replaces_all_of_a_persons_periods_and_can_be_undone(open_site):
    periods = table(f"{PERIODS} area\na 2020-01-21 2020-01-23 south\na 2020-01-01 2020-01-03 north")
    (report,) = open_site.load("persons", periods)
    assert "differ in area, the earliest" in report.notes[-1]
    assert (open_site.rows("persons", "area"), report.warnings) == ([("north",)], [])

    open_site.load("persons", table(f"{PERIODS}\na 2020-01-01 2020-01-05"))
    assert days_followed(open_site) == {"a": {1, 2, 3, 4}}
    open_site.undo(2)
    assert days_followed(open_site) == {"a": {1, 2, 21, 22}}


def test_a_person_is_stored_whole_or_not_at_all(open_site):
    register = table(f"""
        {PERIODS} sex area
        a  2020-01-01  2020-02-01  f  x
        a  2021-01-01  never       f  x
        b  2020-01-01  2020-02-01  f  x
        b  2021-01-01  -           m  x
        c  2020-01-01  -           f  x
        c  2020-01-01  -           f  y
        d  2020-01-01  -           f  x
        d  2020-01-01  -           f  x
    """)
    with pytest.raises(InputError) as refused:
        open_site.load("persons", register)
    assert 'rows 1 and 2, person_id: "a" has another period of follow-up, which is bad' in str(refused.value)
    assert 'rows 3 and 4, person_id: "b" has more than one sex' in str(refused.value)
    assert 'rows 5 and 6, person_id: "c" is in more than one row, and they differ' in str(refused.value)
    assert open_site.load("persons", register, skip_bad=True)[0].skipped == 6
    assert open_site.rows("persons", "person_id") == [("d",)]


@pytest.mark.slow
def test_a_death_that_is_in_doubt_is_warned_of(open_site):
    register = table(f"""
        {PERIODS} dod
        a  2020-01-01  infinity    2020-06
        b  2020-01-01  9999-12-31  2019-01-01
    """)
    (report,) = open_site.load("persons", register)
    assert open_site.rows("persons", "person_id, follow_up_end") == [("a", None), ("b", "2020-01-01")]
    assert "not dates, the first in row 1" in report.warnings[0]
    assert "1 person has a death_date before follow_up_start" in report.warnings[1]

    (report,) = open_site.load("persons", register.assign(dod="03/04/2021"))
    assert "--day-first" in report.warnings[0]
    with pytest.raises(InputError, match='death_date: "2020-06" is a month'):
        open_site.load("persons", register.drop(columns="follow_up_end"))


@pytest.mark.parametrize(
    ("text", "is_open"),
    [
        *((text, True) for text in ["9999-12-31", "31/12/9999", "99991231", "31DEC9999", "9999-09-09", "99/99/9999"]),
        *((text, True) for text in ["Infinity", "2099-12-31", "3000-01-01", "2958465", "4712-12-31", "2262-04-11"]),
        *((text, False) for text in ["2204-05-03", "2202-12-31", "-infinity", "31/12/99", "1899-12-31", "soon"]),
    ],
)
def test_a_day_that_will_never_come_is_told_from_a_slip(text, is_open):
    assert is_open_end(text, DateReader("iso", range(1900, 2055), day_first=True)) == is_open


def test_exposures_from_one_day_last_to_the_latest_end(open_site):
    exposures = table("""
        person_id  exposure  start_date  end_date    dose
        8          drug      2020-11-03  2020-11-03  1
        8          drug      2020-11-03  2021-11-09  2
        9          drug      2020-01-01  2020-02-01  3
        9          drug      2020-01-01  -           4
    """)
    (report,) = open_site.load("exposures", exposures)
    assert open_site.rows("exposures", "person_id, end_date, dose") == [("8", "2021-11-09", "2"), ("9", None, "4")]
    assert (report.read, report.added, report.skipped) == (4, 2, 0)


@pytest.mark.slow
@pytest.mark.parametrize(("kept", "type"), [("2020-06-30", "DATE"), ("30/06/2020", "VARCHAR")])
def test_an_upgrade_leaves_a_kept_death_date_under_its_name(site, monkeypatch, kept, type):
    with connect(None) as store:
        with monkeypatch.context() as released:
            released.setattr(migrations, "MIGRATIONS", dict(list(migrations.MIGRATIONS.items())[:5]))
            released.setattr(migrations, "define_views", lambda _: None)
            migrations.migrate(store)
        store.execute("ALTER TABLE persons ADD death_date VARCHAR; ALTER TABLE replaced.persons ADD death_date VARCHAR")
        store.execute(f"INSERT INTO persons VALUES ('a', '2020-01-01', NULL, NULL, NULL, NULL, 'persons', 0, '{kept}')")
        migrations.migrate(store)

        upgraded = OpenSite(site.path, store)
        assert upgraded.rows("persons", "death_date::VARCHAR, typeof(death_date)") == [(kept, type)]
        upgraded.load("persons", table(f"person_id follow_up_start death_date\na 2020-01-01 {kept}"))
        assert upgraded.rows("persons", "follow_up_end, death_date") == [("2020-06-30", "2020-06-30")]

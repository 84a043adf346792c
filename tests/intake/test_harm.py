"""Files whose rows are all good, and that would still wreck what is stored."""

import shlex
from datetime import date, timedelta

import pandas as pd
import pytest

from surveillance import intake
from surveillance.core.errors import InputError
from tests.intake.test_inbox import drop, files

SENDERS = """
[[feed]]
name = "north"
kind = "cases"
files = "north*"

[[feed]]
name = "south"
kind = "cases"
files = "south*"
"""


def export(rows=100, first_day=0, **columns):
    """A case a day, numbered from 1."""
    numbers = range(rows)
    usual = {
        "case_id": [str(number + 1) for number in numbers],
        "condition": "flu",
        "onset_date": [date(2024, 1, 1) + timedelta(first_day + number) for number in numbers],
        "area": [f"zone {number % 4}" for number in numbers],
        "sex": ["fm"[number % 2] for number in numbers],
        "age": [number % 80 for number in numbers],
        "ward": "B",
    }
    return pd.DataFrame(usual | columns)


def changed(rows, count, **values):
    rows = rows.astype(object)
    rows.loc[: count - 1, list(values)] = list(values.values())
    return rows


WHOLE = export()
NO_IDS = WHOLE.drop(columns="case_id")
BARE = WHOLE[["case_id", "condition", "onset_date"]]
TWO_DAYS_LATER = export(first_day=2)
LAB, REPLACING = {"feed": "lab"}, {"feed": "lab", "replace": True}

# What the feed "lab" holds, the next file, its options, and words of the warning.
HARMFUL = {
    "ids from 1": (WHOLE, export(30, 9, area="south"), {"feed": "south"}, 'overwrites 30 records of the feed "lab"'),
    "one id": (WHOLE, export(1, 9, area="south"), {"feed": "south"}, 'set id_prefix = "south-"'),
    "ids, and only the area differs": (WHOLE, export(2, area="south"), {"feed": "south"}, "overwrites 2"),
    "ids, and only dates to go by": (BARE, export(4, 3)[BARE.columns], {"feed": "south"}, "overwrites 4"),
    "ids, with no feed": (WHOLE, export(5, 9, area="south"), {}, "give each a [[feed]] with an id_prefix"),
    "ids that start again": (WHOLE, export(5, 366), LAB, "Ids that start again"),
    "a renamed field": (WHOLE, WHOLE.rename(columns={"area": "sector"}), LAB, "blanks area in 100 rows"),
    "the same in a short file": (WHOLE, WHOLE[-4:].drop(columns="area"), LAB, "--map area=COLUMN"),
    "the same with no ids": (NO_IDS, NO_IDS.rename(columns={"area": "sector"}), LAB, "blanks area in 100 rows"),
    "a lost column of text": (WHOLE, WHOLE.drop(columns="ward"), LAB, "blanks ward"),
    "an emptied column": (WHOLE[:4], export(4, sex=None), LAB, "blanks sex in 4 rows"),
    "a half emptied column": (WHOLE, changed(WHOLE, 50, area=None), LAB, "blanks area in 50 rows"),
    "emptied, with no ids": (NO_IDS, NO_IDS.assign(area=None), LAB, "no area, so 100 cases"),
    "emptied, with no ids, in a whole export": (NO_IDS, NO_IDS.assign(area=None), REPLACING, "blanks area"),
    "renamed ids": (WHOLE, WHOLE.rename(columns={"case_id": "ref"}), LAB, "no case_id, so 100 cases"),
    "no ids, and no feed this time": (NO_IDS, NO_IDS, {}, 'repeats 100 cases of the feed "lab"'),
    "the newest tenth": (WHOLE, WHOLE[-10:], REPLACING, "withdraws 90 of the 100 rows"),
    "every other row": (WHOLE, WHOLE[::2], REPLACING, "withdraws 50 of the 100 rows"),
    "a quarter of the rows": (WHOLE, WHOLE[WHOLE.index % 12 > 2], REPLACING, "withdraws 27 of"),
    "most of a small feed": (WHOLE[:10], WHOLE[:4], REPLACING, "withdraws 6 of"),
    "the end cut off": (export(300), export(275), REPLACING, "ends 25 days earlier"),
    "an area left out": (WHOLE, WHOLE[WHOLE.area != "zone 1"], REPLACING, "lacks a whole area"),
    "only new rows": (NO_IDS, export(100, 100)[NO_IDS.columns], REPLACING, "older than its first row"),
}
ORDINARY = {
    "a resend by another sender": (WHOLE, WHOLE, {"feed": "south"}),
    "the same, with a few corrections": (WHOLE, changed(WHOLE, 5, area="x", age=99), {"feed": "south"}),
    "a case that moves to another sender": (WHOLE, export(1, area="south"), {"feed": "south"}),
    "another sender's result": (WHOLE, export(ward="C"), {"feed": "south"}),
    "another sender's onsets for the same people": (WHOLE, TWO_DAYS_LATER, {"feed": "south"}),
    "corrections with no feed": (BARE, TWO_DAYS_LATER[:5][BARE.columns], {}),
    "every onset corrected": (WHOLE, TWO_DAYS_LATER, LAB),
    "every area recoded": (WHOLE, export(area="a"), REPLACING),
    "a whole export numbered anew": (WHOLE, WHOLE.assign(case_id=WHOLE.case_id.to_numpy()[::-1]), REPLACING),
    "a few values cleared": (WHOLE, changed(WHOLE, 12, area=None), LAB),
    "one short correction": (WHOLE, BARE[:1], LAB),
    "the last notes cleared": (changed(WHOLE, 95, ward=None), export(ward=None), LAB),
    "new cases that lack a column": (WHOLE, export(130)[100:].drop(columns="area"), LAB),
    "the same with no ids": (NO_IDS, export(30, 100, area=None)[NO_IDS.columns], LAB),
    "a column that is now mapped": (WHOLE, WHOLE, {**LAB, "map": {"person_id": "ward"}}),
    "a field that is given up": (WHOLE, WHOLE, {**LAB, "map": {"age": ""}}),
    "other cases with no ids and no feed": (NO_IDS, changed(NO_IDS, 60, age=99), {}),
    "scattered deletions": (WHOLE, WHOLE[WHOLE.index % 5 > 0], REPLACING),
    "a few of a small feed": (WHOLE[:20], WHOLE[:14], REPLACING),
    "the last few deleted": (WHOLE, WHOLE[:90], REPLACING),
    "a moving window": (WHOLE, export(130)[30:], REPLACING),
    "many corrections with no ids": (NO_IDS, NO_IDS.assign(ward="C"), REPLACING),
    "what the feed allows": (WHOLE, WHOLE[-10:], {**REPLACING, "allow": "withdrawal"}),
}
QUICK = {"a renamed field", "the newest tenth", "scattered deletions"}


def each(examples):
    marks = {True: (), False: pytest.mark.slow}
    return [pytest.param(*example, id=name, marks=marks[name in QUICK]) for name, example in examples.items()]


@pytest.mark.parametrize(("stored", "rows", "options", "words"), each(HARMFUL))
def test_by_hand_a_harmful_file_loads_with_a_warning(open_site, stored, rows, options, words):
    open_site.load("cases", stored, feed="lab")
    (report,) = open_site.load("cases", rows, **options)
    (warning,) = report.warnings
    assert words in warning
    assert "`surveillance undo 2`" in warning
    assert report.added + report.replaced + report.removed > 0


@pytest.mark.parametrize(("stored", "rows", "options"), each(ORDINARY))
def test_an_ordinary_file_gives_no_warning(open_site, stored, rows, options):
    open_site.load("cases", stored, feed="lab")
    (report,) = open_site.load("cases", rows, **options)
    assert report.warnings == []


@pytest.mark.slow
def test_two_senders_persons_and_totals_are_told_apart_too(open_site):
    persons = pd.DataFrame({"person_id": ["1", "2"], "follow_up_start": "2020-01-01", "birth_date": "1980-01-01"})
    open_site.load("persons", persons, feed="north")
    (report,) = open_site.load("persons", persons.assign(birth_date="1990-05-05"), feed="south", dry_run=True)
    assert "the same person_id" in report.warnings[0]
    assert "undo" not in report.warnings[0]

    week = pd.DataFrame({"condition": ["flu"], "week": "2024-W02", "cases": 5})
    open_site.load("counts", week)
    assert open_site.load("counts", week.assign(cases=6), feed="north")[0].warnings == []
    assert "names no area" in open_site.load("counts", week.assign(cases=9), feed="south")[0].warnings[0]


@pytest.mark.slow
def test_counts_that_gain_strata_are_ordinary_and_a_cut_feed_of_them_is_not(open_site):
    weeks = pd.DataFrame({"condition": "flu", "area": "north", "week": [f"2024-W{week:02}" for week in range(1, 31)]})
    by_sex = pd.concat([weeks.assign(sex="f", cases=2), weeks.assign(sex="m", cases=3)])
    open_site.load("counts", weeks.assign(cases=5))
    (report,) = open_site.load("counts", by_sex)
    assert (report.warnings, report.contents.endswith("150 cases in all.")) == ([], True)
    (report,) = open_site.load("counts", by_sex[by_sex.week > "2024-W27"], replace=True)
    assert "withdraws 54 of the 60 rows" in report.warnings[0]


def test_a_second_senders_ids_are_held_until_a_prefix_keeps_them_apart(open_site):
    south = export(4, 9, case_id=["1", "2", "3", "7"], area="south")
    open_site.configure(SENDERS)
    drop(open_site, "cases/north.csv", export(3).to_csv(index=False), age=90)
    drop(open_site, "cases/south-1.csv", south[3:].to_csv(index=False), age=80)
    drop(open_site, "cases/south-2.csv", south.to_csv(index=False))
    *_, held = open_site.load_inbox()
    assert (held.file, held.rows, held.is_held) == ("south-2.csv", 0, True)
    assert 'id_prefix = "south-"' in str(held.problem)
    assert [str(each.problem) for each in intake.rejected_files(open_site.layout)] == [str(held.problem)]
    assert open_site.rows("cases", "feed, case_id") == [("north", "1"), ("north", "2"), ("north", "3"), ("south", "7")]
    assert (len(open_site.rows("loads")), open_site.rows("replaced.cases")) == (2, [])

    open_site.configure(SENDERS + 'id_prefix = "south-"')
    inbox = open_site.layout.inbox
    (inbox / "rejected/cases/south-2.csv").rename(inbox / "cases/south-2.csv")
    assert open_site.load_inbox() == [intake.InboxOutcome("south-2.csv", "cases", 4)]
    ids = [case_id for (case_id,) in open_site.rows("cases", "case_id")]
    assert ids == ["1", "2", "3", "south-1", "south-2", "south-3", "south-7"]
    assert intake.rejected_files(open_site.layout) == []


def test_a_prefix_needs_ids(open_site):
    with pytest.raises(InputError, match="not areas"):
        open_site.load("areas", pd.DataFrame({"area": ["a"]}), id_prefix="x")


@pytest.mark.slow
def test_each_bulletin_names_a_held_file_until_its_own_command_lets_it_in(site, cli, monkeypatch):
    monitor = '[[monitor]]\nname = "flu"\ncondition = "flu"\nmethods = ["poisson"]\n'
    site.configure(monitor + '[[feed]]\nname = "the lab"\nkind = "cases"\nreplace = true')
    site.given(cases=WHOLE)
    drop(site, "cases/cut short.csv", WHOLE[-10:].to_csv(index=False))
    for day in ("2024-04-10", "2024-04-11"):
        night = site.run(day, email=False)
        assert night.headline.startswith("a file was held, not loaded")
        assert "all clear" not in night.headline
        assert "cut short.csv: Held, not loaded. It withdraws 90 of the 100 rows" in night.bulletin.read_text()
    assert len(site.rows("cases")) == 100

    status = cli("--site", site.path, "status", "--format", "json").stdout
    command = shlex.split(status[status.index("`surveillance load") :].split("`")[1])
    monkeypatch.chdir(site.path)
    loaded = cli(*command[1:])
    assert loaded.stderr.startswith("Warning: cut short.csv: It withdraws 90")
    assert (len(site.rows("cases")), files(site)) == (10, ["loaded/cases/cut short.csv"])
    assert "held" not in site.run("2024-04-12", email=False).headline

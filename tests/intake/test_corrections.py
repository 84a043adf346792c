import random
from collections import Counter

import pandas as pd
import pytest

from surveillance.core.errors import InputError
from surveillance.intake.convert import converting
from tests.intake.tiers import seeds
from tests.sites import table


def cases(*rows, header="case_id onset_date"):
    return table("\n".join([header, *rows])).assign(condition="flu")


def without_id(*rows, header="onset_date area"):
    return cases(*rows, header=header)


def test_replace_withdraws_what_its_feed_no_longer_holds(open_site):
    open_site.load("cases", cases("1 2024-01-01", "2 2024-01-02", "3 2024-01-03", "- 2024-01-04"), feed="lab")
    open_site.load("cases", cases("9 2024-01-09"), feed="clinic")
    *_, last = open_site.load("cases", cases("1 2024-01-01"), cases("3 2024-01-05"), feed="lab", replace=True)
    assert last.removed == 2
    assert open_site.rows("cases", "case_id, load_id") == [("1", 1), ("3", 4), ("9", 2)]
    assert open_site.rows("replaced.cases", "case_id, replaced_by") == [("2", 4), ("3", 4), (None, 4)]


@pytest.mark.slow
def test_replace_never_empties_a_feed_or_withdraws_a_skipped_row(site):
    site.load("cases", cases("1 2024-01-01", "2 2024-01-02"))
    with pytest.raises(InputError, match="would withdraw the whole feed"):
        site.load("cases", cases(), replace=True)
    assert site.rows("cases", "case_id") == [("1",), ("2",)]
    with pytest.raises(InputError, match="no row can be skipped"):
        site.load("cases", cases("1 2024-01-01", "2 never"), replace=True, skip_bad=True)
    assert site.rows("cases", "case_id") == [("1",), ("2",)]
    assert (site.rows("replaced.cases"), site.rows("loads", "load_id")) == ([], [(1,)])


def test_cases_without_an_id_in_overlapping_exports(open_site):
    open_site.load("cases", without_id("2024-01-01 a", "2024-01-02 a", "2024-01-02 a"))
    (report,) = open_site.load("cases", without_id("2024-01-02 a", "2024-01-02 a", "2024-01-02 a", "2024-01-03 a"))
    assert (report.added, report.unchanged) == (2, 2)
    assert Counter(day for (day,) in open_site.rows("cases", "day(onset_date)")) == {1: 1, 2: 3, 3: 1}


def test_an_export_that_gains_or_loses_a_column_does_not_double_its_cases(open_site):
    open_site.load("cases", without_id("2024-01-01 a", "2024-01-01 a"))
    open_site.load("cases", without_id("2024-01-01 a f", "2024-01-01 a m", header="onset_date area sex"))
    open_site.load("cases", without_id("2024-01-01 a"))
    assert open_site.rows("cases", "sex") == [("f",), ("m",)]


def test_look_alike_cases_of_two_feeds_are_two(open_site):
    for feed in ("north", "south"):
        open_site.load("cases", without_id("2024-01-01 a"), feed=feed)
    assert len(open_site.rows("cases")) == 2


def test_row_numbers_called_id_do_not_overwrite_last_weeks_cases(open_site):
    open_site.load("cases", cases("1 2024-01-01", "2 2024-01-02", header="id onset_date"))
    next_week = cases("1 2024-01-08", "2 2024-01-09", header="id onset_date")
    with pytest.raises(InputError, match="only numbered the rows"):
        open_site.load("cases", next_week)
    assert open_site.load("cases", next_week, map={"case_id": "id"}, dry_run=True)[0].replaced == 2
    assert open_site.load("cases", next_week, map={"case_id": ""})[0].added == 2


@pytest.mark.slow
def test_a_dry_run_tells_what_would_change(site, cli, file):
    site.load("cases", cases("1 2024-01-01", "2 2024-01-02"))
    export = file("case_id,condition,onset_date,ward\n1,flu,2024-01-05,\n3,tb,2024-01-03,B\n")
    result = cli("--site", site.path, "load", "cases", export, "--dry-run", "--replace")
    assert result.stdout.startswith("file.csv (cases): 1 added, 1 replaced, 1 removed. Dry run: nothing was changed.")
    assert "The replaced rows differ: onset_date in 1." in result.stdout
    assert site.rows("cases", "case_id, onset_date") == [("1", "2024-01-01"), ("2", "2024-01-02")]
    assert (len(site.loads()), len(site.rows("conditions")), "ward" in site.query("FROM cases")) == (1, 1, False)


@pytest.mark.slow
def test_skipped_rows_are_written_with_reasons_and_can_be_corrected(site, file):
    text = "id;disease;onset\n1;flu;2024-01-01\n2;flu;2024-02-30\n3;flu;2024-01-03\n3;flu;2024-01-04\n"
    (report,) = site.load("cases", file(text), skip_bad=True)
    assert (report.added, report.skipped) == (1, 3)
    lines = report.skipped_to.read_text("utf-8-sig").splitlines()
    assert lines[:2] == ["rejected_row,rejected_reason,id,disease,onset", "3,onset_date is not a date,2,flu,2024-02-30"]
    assert "(see row 5)" in lines[2]

    site.load("cases", file("\n".join(lines[:3]).replace("02-30", "02-20")))
    assert site.rows("cases", "case_id") == [("1",), ("2",), ("3",)]
    assert "rejected_row" not in site.query("FROM cases")


@pytest.mark.slow
def test_undo_puts_back_what_a_load_replaced_and_withdrew(site, cli):
    site.load("cases", cases("1 2024-01-01", "2 2024-01-02"))
    site.load("cases", cases("1 2024-01-05", "3 2024-01-03"), replace=True)
    site.load("cases", cases("4 2024-01-04"))
    assert "1 added, 1 replaced, 1 removed. This is load 4." in cli("--site", site.path, "undo", 2).stdout
    assert site.rows("cases", "case_id, day(onset_date), load_id") == [("1", 1, 4), ("2", 2, 4), ("4", 4, 3)]
    assert len(site.rows("replaced.cases")) == 4
    assert site.loads()["undone_by"].fillna(0).tolist() == [0, 4, 0, 0]
    assert "undo of load 2" in cli("--site", site.path, "loads").stdout

    for load_id, message in [(2, "already been undone"), (4, "undid load 2"), (9, "no load 9")]:
        assert message in cli("--site", site.path, "undo", load_id).stderr


def test_undo_goes_backwards_through_corrections(open_site):
    open_site.load("cases", cases("1 2024-01-01"))
    open_site.load("cases", cases("1 2024-01-02"))
    with pytest.raises(InputError, match="First undo 2"):
        open_site.undo(1)
    open_site.undo(2)
    open_site.undo(1)
    assert open_site.rows("cases") == []


def test_undo_does_not_bring_back_a_key_that_is_in_use(open_site):
    open_site.load("cases", cases("1 2024-01-01", "2 2024-01-02"))
    open_site.load("cases", cases("1 2024-01-01"), replace=True)
    open_site.load("cases", cases("2 2024-01-09"))
    with pytest.raises(InputError, match="First undo 3"):
        open_site.undo(2)
    assert open_site.rows("cases", "case_id, day(onset_date)") == [("1", 1), ("2", 9)]


def test_undo_names_the_later_loads_that_repeated_its_rows(open_site):
    open_site.load("cases", cases("1 2024-01-01"))
    open_site.load("cases", cases("1 2024-01-01", "2 2024-01-02"))
    first = open_site.loads()["load_id"][0]
    assert open_site.undo(first).notes == [
        "Later loads (2) may have repeated rows that are now gone. Load those files again."
    ]


def test_a_load_leaves_no_table_behind(open_site):
    open_site.load("cases", cases("1 2024-01-01", "1 2024-01-01"))
    open_site.load("cases", cases("1 2024-01-02"), replace=True, dry_run=True)
    with pytest.raises(InputError):
        open_site.load("cases", cases("1 never"))
    assert open_site.rows("(SHOW ALL TABLES)", "DISTINCT database") == [(open_site.store.database,)]


def twin(stored, rows, replace):
    """The rules in plain Python. A state counts (case_id, day) pairs."""
    if replace:
        return Counter(rows)
    keys = {case_id for case_id, _ in rows if case_id}
    return Counter({row: copies for row, copies in stored.items() if row[0] not in keys}) | Counter(rows)


def test_a_large_file_is_corrected_like_a_small_one(open_site, monkeypatch):
    monkeypatch.setattr(converting, "_MOST_ENTRIES_KEPT", 0)
    open_site.load("cases", cases("1 2024-01-01", "2 2024-01-02", "- 2024-01-03"))
    export = cases("1 2024-01-01", "1 2024-01-01", "2 2024-01-09", "- 2024-01-03", "4 never")
    (report,) = open_site.load("cases", export, skip_bad=True)
    assert (report.added, report.replaced, report.unchanged, report.skipped) == (0, 1, 2, 1)
    assert open_site.rows("cases", "case_id, day(onset_date)") == [("1", 1), ("2", 9), (None, 3)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", seeds(3, quick=1))
def test_random_loads_and_undos_agree_with_a_plain_twin(open_site, seed):
    chance, states = random.Random(seed), {0: Counter()}
    for step in range(14):
        latest = max(states)
        if latest and (chance.random() < 0.3 or step > 10):
            open_site.undo(latest)
            del states[latest]
        else:
            ids = [*chance.sample("abcde", 3), *[None] * chance.randint(0, 4)]
            rows = [(case_id, f"2024-01-0{chance.randint(1, 2)}") for case_id in ids]
            frame = pd.DataFrame(rows, columns=["case_id", "onset_date"]).assign(condition="flu")
            replace = chance.random() < 0.3
            (report,) = open_site.load("cases", frame, replace=replace)
            states[report.load_id] = twin(states[latest], rows, replace)
        assert Counter(open_site.rows("cases", "case_id, onset_date")) == states[max(states)]

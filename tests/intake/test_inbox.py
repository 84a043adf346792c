import logging
import os
import sys
import threading
import time
from dataclasses import replace
from pathlib import Path

import pytest

from surveillance import intake
from surveillance.core.messages import verbatim
from surveillance.intake import limits, loading
from surveillance.intake.inbox import emptying as inbox
from surveillance.intake.merge import merging
from surveillance.store import writing

HEADER = "case_id,condition,onset_date\n"


class Killed(BaseException):
    pass


def drop(site, name, text, age=60):
    path = site.layout.inbox / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    os.utime(path, (time.time() - age,) * 2)
    return path


def night(site):
    with writing(site.layout, site.settings) as store:
        return intake.load_inbox(store, site.layout, site.settings)


def files(site):
    found = site.layout.inbox.rglob("*")
    return sorted(path.relative_to(site.layout.inbox).as_posix() for path in found if path.is_file())


@pytest.fixture
def impatient(monkeypatch):
    monkeypatch.setattr(inbox, "SETTLE_SECONDS", 0.3)
    monkeypatch.setattr(inbox, "PATIENCE_SECONDS", 0.5)


@pytest.mark.slow
def test_files_are_loaded_oldest_first_and_moved_aside(site):
    drop(site, "cases/week.csv", HEADER + "1,flu,2024-01-01\n", age=90)
    drop(site, "cases/correction.csv", HEADER + "1,flu,2024-01-02\n")
    assert night(site) == [intake.InboxOutcome(name, "cases", 1) for name in ("week.csv", "correction.csv")]
    drop(site, "cases/week.csv", HEADER + "2,flu,2024-01-08\n")
    night(site)
    assert site.rows("cases", "case_id, onset_date") == [("1", "2024-01-02"), ("2", "2024-01-08")]
    assert files(site) == ["loaded/cases/correction.csv", "loaded/cases/week.2.csv", "loaded/cases/week.csv"]
    assert night(site) == []


@pytest.mark.parametrize(
    "text",
    [
        HEADER + "1,flu,Secret\n",
        HEADER + "Secret,flu,2024-01-01\nSecret,flu,2024-01-02\n",
        "Secret,flu,2024-01-01\n",
        '[{"name": "Secret", ',
    ],
)
def test_a_bad_file_is_set_aside_and_no_value_of_it_is_told(open_site, caplog, monkeypatch, text):
    monkeypatch.setattr(limits, "LONG_LOAD_BYTES", 0)  # so that there is a log to search
    monkeypatch.setattr(limits, "LONG_LOAD_ROWS", 0)
    drop(open_site, "cases/bad.csv", text, age=90)
    drop(open_site, "cases/good.csv", HEADER + "1,flu,2024-01-01\n")
    with caplog.at_level(logging.DEBUG, "surveillance"):
        bad, good = open_site.load_inbox()
    assert (bad.rows, good.rows, good.problem) == (0, 1, None)
    assert "inbox/rejected/cases" in str(bad.problem)
    assert "bad.csv: reading" in caplog.text
    assert "secret" not in f"{bad.problem} {caplog.text}".lower()
    assert files(open_site) == ["loaded/cases/good.csv", "rejected/cases/bad.csv", "rejected/cases/bad.csv.reasons.txt"]
    assert intake.rejected_files(open_site.layout) == [replace(bad, problem=verbatim(str(bad.problem)))]
    assert intake.files_of_bad_rows(open_site.layout) == []


def test_the_reasons_give_the_rows_and_the_mended_file_loads(site):
    drop(site, "cases/lab.csv", HEADER + "1,flu,03/04/2024\n")
    night(site)
    rejected = site.layout.inbox / "rejected" / "cases"
    assert 'row 2, onset_date: "03/04/2024" could be' in (rejected / "lab.csv.reasons.txt").read_text()

    site.configure('[[feed]]\nname = "lab"\nkind = "cases"\nday_first = true')
    (rejected / "lab.csv").rename(site.layout.inbox / "cases" / "lab.csv")
    night(site)
    assert site.rows("cases", "onset_date, feed") == [("2024-04-03", "lab")]
    assert intake.rejected_files(site.layout) == []


def test_skipped_rows_are_reported(open_site):
    open_site.configure('[[feed]]\nname = "lab"\nkind = "cases"\nskip_bad = true')
    drop(open_site, "cases/lab.csv", HEADER + "1,flu,2024-01-01\n2,flu,never\n")
    (outcome,) = open_site.load_inbox()
    assert (outcome.rows, str(outcome.problem)[:25]) == (1, "Bad rows were skipped (1)")
    assert files(open_site) == ["loaded/cases/lab.csv", "rejected/cases/lab.load-1.bad-rows.csv"]
    assert [(each.kind, each.file) for each in intake.files_of_bad_rows(open_site.layout)] == [
        ("cases", "lab.load-1.bad-rows.csv")
    ]
    assert intake.rejected_files(open_site.layout) == []


def test_a_file_dropped_a_moment_ago_is_loaded_once_it_is_whole(site, monkeypatch):
    monkeypatch.setattr(inbox, "SETTLE_SECONDS", 1.0)
    with writing(site.layout, site.settings) as store:
        path = drop(site, "cases/slow.csv", HEADER + "1,flu,2024-01-01\n", age=0)
        rest = threading.Timer(0.1, path.write_text, [path.read_text() + "2,flu,2024-01-02\n"])
        rest.start()
        assert intake.load_inbox(store, site.layout, site.settings) == [intake.InboxOutcome("slow.csv", "cases", 2)]


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS does not tell who has a file open")
def test_a_stalled_copy_waits_for_the_next_run(site, impatient):
    path = drop(site, "cases/slow.csv", HEADER + "1,flu,2024-01-01\n")
    drop(site, "cases/other.csv.part", HEADER)
    with path.open("a") as copying:
        (outcome,) = night(site)
        assert "still being copied" in str(outcome.problem)
        copying.write("2,flu,2024-01-02\n")
    assert [outcome.rows for outcome in night(site)] == [2]


def test_a_file_that_grows_while_it_is_read_is_not_stored(site, monkeypatch):
    path, stage = drop(site, "cases/slow.csv", HEADER + "1,flu,2024-01-01\n"), loading.stage

    def stage_and_grow(*arguments):
        batch = stage(*arguments)
        path.write_text(path.read_text() + "2,flu,2024-01-02\n")
        return batch

    monkeypatch.setattr(loading, "stage", stage_and_grow)
    assert "still being copied" in str(night(site)[0].problem)
    assert (site.rows("loads"), files(site)) == ([], ["cases/slow.csv"])


@pytest.mark.parametrize(("owner", "step"), [(merging, "record_load"), (Path, "rename")])
def test_after_a_kill_the_next_run_finishes_the_job(site, monkeypatch, owner, step):
    def die(*_, **__):
        raise Killed

    drop(site, "cases/a.csv", "condition,onset_date\nflu,2024-01-01\n", age=90)
    drop(site, "cases/b.csv", "condition,onset_date\nflu,2024-01-02\n")
    with monkeypatch.context() as patch:
        patch.setattr(owner, step, die)
        with pytest.raises(Killed):
            night(site)
    assert [outcome.rows for outcome in night(site)] == [1, 1]
    assert (len(site.rows("cases")), site.rows("loads", "source")) == (2, [("a.csv",), ("b.csv",)])
    assert files(site) == ["loaded/cases/a.csv", "loaded/cases/b.csv"]


def test_a_file_is_not_blamed_for_a_full_disk(open_site, monkeypatch):
    def full(*_, **__):
        raise OSError(28, "No space left on device")

    drop(open_site, "cases/a.csv", HEADER + "1,flu,2024-01-01\n")
    monkeypatch.setattr(merging, "record_load", full)
    assert "No space left" in str(open_site.load_inbox()[0].problem)
    assert files(open_site) == ["cases/a.csv"]


def test_an_unexpected_error_is_kept_on_the_site_and_not_told(site, monkeypatch):
    def fail(*_, **__):
        raise ValueError("Secret")

    drop(site, "cases/a.csv", HEADER + "1,flu,2024-01-01\n")
    monkeypatch.setattr(merging, "record_load", fail)
    problem = str(night(site)[0].problem)
    (kept,) = site.layout.errors.iterdir()
    assert "Secret" in kept.read_text()
    assert kept.name in problem
    assert "Secret" not in problem
    assert (site.rows("cases"), files(site)) == ([], ["cases/a.csv"])


def test_a_memo_file_moves_with_its_dbase_file(open_site):
    drop(open_site, "cases/lab.dbf", HEADER + "1,flu,2024-01-01\n")
    drop(open_site, "cases/lab.FPT", "notes")
    assert open_site.load_inbox() == [intake.InboxOutcome("lab.dbf", "cases", 1)]
    assert files(open_site) == ["loaded/cases/lab.FPT", "loaded/cases/lab.dbf"]


def test_files_in_the_wrong_place_are_reported(open_site):
    for name in ("stray.csv", "case/a.csv", "cases/2024/b.csv", "cases/.DS_Store"):
        drop(open_site, name, HEADER)
    assert sorted(outcome.file for outcome in open_site.load_inbox() if outcome.problem) == [
        "2024",
        "case",
        "stray.csv",
    ]

import json
import shutil
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta

import pandas as pd
import pytest
import time_machine

from surveillance.core.messages import verbatim
from surveillance.intake.inbox import emptying as inbox
from surveillance.night.failures import report_failure
from surveillance.store import writing
from tests.mailbox import email_table, free_port

IN_UTC = '[site]\ntimezone = "UTC"\n'
MONITOR = '[[monitor]]\nname = "flu"\ncondition = "flu"\n'
NIGHT = datetime(2024, 5, 6, 2, 30, tzinfo=UTC)


@pytest.fixture
def clock():
    with time_machine.travel(NIGHT) as traveller:
        yield traveller


@pytest.fixture
def problems(site, cli):
    """The checks that found a problem. The exit status must agree."""

    def ask():
        result = cli("--site", site.path, "status", "--format", "json")
        found = {row["check"]: row["detail"] for row in json.loads(result.stdout) if row["state"] == "problem"}
        assert result.exit_code == int(bool(found))
        return found

    return ask


def daily_cases(last):
    return pd.DataFrame({"condition": "flu", "onset_date": pd.date_range(end=last, periods=200).strftime("%Y-%m-%d")})


def test_a_new_site_needs_nobody(problems):
    assert problems() == {}


@pytest.mark.slow
def test_a_healthy_site_shows_its_last_and_next_run_and_its_feeds(site, mailbox, clock, cli):
    site.configure(IN_UTC + mailbox.toml + MONITOR)
    site.given(cases=daily_cases("2024-05-05"))
    site.run()
    result = cli("--site", site.path, "status", "--format", "json")
    details = {row["check"]: row["detail"] for row in json.loads(result.stdout)}
    assert result.exit_code == 0
    assert details["last run"].startswith("2024-05-06, started 2024-05-06 02:30 UTC: ok (")
    assert details["next run"] == "2024-05-07 02:30 UTC."
    assert details["feed"] == "cases: records up to 2024-05-05, last loaded 2024-05-06 02:30 UTC."


@pytest.mark.slow
@pytest.mark.parametrize("has_run", [True, False])
def test_a_night_is_overdue_an_hour_after_its_time(site, clock, problems, has_run):
    site.configure(IN_UTC)
    clock.shift(timedelta(hours=9))
    site.given(cases=daily_cases("2024-05-05"))
    if has_run:
        site.run()
    assert problems() == {}
    clock.move_to(NIGHT + timedelta(days=1, minutes=59))
    assert problems() == {}
    clock.shift(timedelta(minutes=2))
    assert "Overdue since 2024-05-07 02:30 UTC" in problems()["next run"]


@pytest.mark.slow
def test_a_feed_that_has_stopped(site, clock, problems):
    site.configure(IN_UTC + MONITOR)
    site.given(cases=daily_cases("2024-04-14"))
    site.run()
    assert "No data since 14 April 2024" in problems()["feed"]


def test_mail_that_is_waiting(site, problems):
    site.configure(email_table(free_port()))
    site.run()
    assert "is waiting to be sent to duty@example.org" in problems()["mail"]


@pytest.mark.slow
def test_a_refused_recipient_is_shown_here_and_in_the_next_bulletin(site, mailbox, clock, problems):
    site.configure(IN_UTC + mailbox.toml.replace('"duty@example.org"', '"duty@example.org", "gone@example.org"'))
    mailbox.answers["gone@example.org"] = "550 No such user"
    site.run()
    assert "never reached gone@example.org" in problems()["mail"]
    clock.shift(timedelta(days=1))
    site.run()
    assert "gone@example.org" in mailbox.messages[1].get_body(["plain"]).get_content()
    site.configure(IN_UTC + mailbox.toml)
    assert problems() == {}


def test_a_rejected_file_and_its_partial_night(site, problems, monkeypatch):
    monkeypatch.setattr(inbox, "SETTLE_SECONDS", 0)
    (site.layout.inbox / "cases").mkdir(parents=True, exist_ok=True)
    (site.layout.inbox / "cases" / "monday.csv").write_text("condition,onset_date\nflu,2024-02-30\n")
    site.run()
    found = problems()
    assert "monday.csv" in found["inbox"]
    assert "partial" in found["last run"]


def test_a_file_of_skipped_rows_is_named_but_needs_nobody(site, problems, tmp_path):
    (tmp_path / "monday.csv").write_text("condition,onset_date\nflu,2024-02-03\nflu,2024-02-30\n")
    site.load("cases", tmp_path / "monday.csv", skip_bad=True)
    (skipped,) = site.layout.inbox.glob("rejected/cases/*")
    rows = site.status()
    (detail,) = rows.loc[rows["check"] == "inbox", "detail"]
    assert detail.startswith(f"{skipped.name} is in inbox/rejected/cases.")
    assert problems() == {}


def test_each_wrong_monitor_or_study_is_a_problem(site, problems):
    site.configure(MONITOR + "perods = 2\n[[study]]\nname = 'smoking'")
    rows = site.status()
    monitor, study = rows.loc[rows["check"] == "settings", "detail"]
    assert ('monitor "flu": unknown key "perods"' in monitor, 'study "smoking"' in study) == (True, True)
    assert list(problems()) == ["settings"]


@pytest.mark.slow
def test_a_failure_shows_until_a_night_succeeds(site, problems):
    report_failure(site.layout, date(2024, 5, 6), verbatim("It broke."))
    assert problems() == {"failure": "2024-05-06: It broke. Nobody was mailed about it."}
    site.run()
    assert problems() == {}


def test_a_night_that_was_killed(site, problems):
    site.run()
    with writing(site.layout, site.settings) as store:
        store.execute("UPDATE runs SET status = 'running', finished_at = NULL")
    assert "interrupted" in problems()["last run"]


def test_a_copy_that_is_behind_the_store(site, problems, tmp_path):
    shutil.copy(site.layout.analysts_copy, tmp_path / "old")
    site.given(cases=daily_cases("2024-05-05"))
    (tmp_path / "old").replace(site.layout.analysts_copy)
    assert "behind the store" in problems()["store"]


def test_it_changes_nothing(site, problems):
    site.run()
    before = {path: path.stat().st_mtime_ns for path in site.path.rglob("*.duckdb*")}
    assert len(before) == 2
    problems()
    assert {path: path.stat().st_mtime_ns for path in site.path.rglob("*.duckdb*")} == before


def test_a_store_that_has_gone(site, problems):
    site.layout.database.unlink()
    assert "is missing" in problems()["store"]


def test_a_damaged_store(site, problems):
    site.layout.database.write_bytes(b"not a database" * 1000)
    assert "restore a backup" in problems()["store"]


def test_a_disk_that_is_nearly_full(problems, monkeypatch):
    usage = shutil.disk_usage(".")
    monkeypatch.setattr(shutil, "disk_usage", lambda _: usage._replace(free=3_000_000))
    assert problems()["disk"].startswith("3 MB is free.")


def test_it_does_not_wait_behind_a_writer(site, cli):
    with ThreadPoolExecutor(1) as elsewhere, writing(site.layout, site.settings):
        result = elsewhere.submit(cli, "--site", site.path, "status").result(timeout=120)
    assert (result.exit_code, "In use" in result.stdout) == (0, True)

"""Parts of a night that go wrong, and what must survive them."""

import stat
import sys

import pytest
from matplotlib.figure import Figure

from surveillance import SurveillanceError
from surveillance.bulletin import editions
from surveillance.night import afterwards, bookkeeping
from tests.records import MONITOR, drop, line_list, monday, text_of, told, weekly

OWN_READER = 'to = ["flu@example.org"]\n'
NO_CHARTS = "[bulletin]\ncharts = 0\n"


def fail(*_, **__):
    raise RuntimeError("PATIENT-17")


@pytest.fixture
def outbreak(site, mailbox):
    """A site whose next night raises one action."""
    site.configure(MONITOR + mailbox.toml)
    site.given(counts=weekly(2, 9))
    return site


@pytest.mark.slow
@pytest.mark.parametrize(
    "slip",
    [
        MONITOR + OWN_READER + "perods = 4\n",
        MONITOR + OWN_READER.replace("to", "too"),
        MONITOR.replace("name", "nmae") + OWN_READER,
    ],
    ids=["another key", "to", "name"],
)
def test_a_monitor_with_a_wrong_setting_keeps_its_readers_and_its_alerts(site, cli, mailbox, slip):
    site.configure(MONITOR + OWN_READER + NO_CHARTS + mailbox.toml)
    site.given(counts=weekly(2, 9, 9, area="north"))
    site.run(monday(2), email=False)
    site.configure(slip + NO_CHARTS + mailbox.toml)
    assert cli("--site", site.path, "run", "--as-of", monday(3)).exit_code == 2
    assert sorted(mailbox.recipients) == [["duty@example.org"], ["flu@example.org"]]
    for message in mailbox.messages:
        assert message["Subject"].endswith("a setting is wrong; action on flu (no change)")
        assert "unknown key" in text_of(message)
        assert text_of(message).count("It was not reassessed tonight") == 1
        assert "No monitor watches" not in text_of(message)
    assert site.alerts(only_open=True)["status"].tolist() == ["continuing"] * 2
    assert site.rows("alerts", "count(*)") == [(2,)]


@pytest.mark.slow
@pytest.mark.parametrize("step", ["savefig", "add_axes"])
def test_a_chart_that_cannot_be_drawn_is_left_out_and_named(outbreak, mailbox, monkeypatch, step):
    monkeypatch.setattr(Figure, step, fail)
    night = outbreak.run(monday(2))
    (message,) = mailbox.messages
    assert message["Subject"].endswith("a chart is missing; action on flu (new)")
    assert 'A chart of "flu" could not be drawn.' in text_of(message)
    assert "9 cases in the week of 8 January" in text_of(message)
    assert "<img" not in night.bulletin.read_text()
    assert (len(night.problems), outbreak.rows("alerts", "level")) == (1, [("action",)])


@pytest.mark.slow
@pytest.mark.parametrize("step", ["assemble", "with_charts"])
def test_a_bulletin_that_cannot_be_written_still_stores_its_alerts_and_tells_everyone(
    outbreak, mailbox, monkeypatch, step
):
    monkeypatch.setattr(editions, step, fail)
    night = outbreak.run(monday(2))
    (message,) = mailbox.messages
    assert message["Subject"].endswith("the bulletin could not be written")
    assert "This is not an all-clear" in text_of(message)
    assert "This is not an all-clear" in night.bulletin.read_text()
    assert (night.exit_status, outbreak.rows("alerts", "level")) == (1, [("action",)])


@pytest.mark.slow
def test_a_report_that_cannot_be_written_leaves_the_studys_news(site):
    site.configure('[[study]]\nname = "gout"\ncondition = "gout"\n')
    site.given(
        persons="person_id follow_up_start\na 2024-01-01",
        episodes="person_id condition start_date end_date\na gout 2024-01-02 2024-01-03",
    )
    (site.layout.report("gout") / "index.html").mkdir(parents=True)
    night = site.run(monday(2))
    assert night.headline.startswith("a report is missing")
    assert "<b>gout.</b>" in night.bulletin.read_text()


@pytest.mark.slow
@pytest.mark.parametrize("obstacle", ["bulletins/index.html", "bulletins/2024-01-15/index.html", "surveillance.duckdb"])
def test_a_file_that_cannot_be_written_is_one_problem_after_a_night_that_counts(outbreak, cli, mailbox, obstacle):
    (outbreak.path / obstacle).unlink(missing_ok=True)
    (outbreak.path / obstacle).mkdir(parents=True)
    result = cli("--site", outbreak.path, "run", "--as-of", monday(2))
    assert result.exit_code == 1
    assert f"{obstacle}: Is a directory." in result.stderr
    foreseen = "the analysts' copy is out of date; " if obstacle == "surveillance.duckdb" else ""
    assert [message["Subject"] for message in mailbox.messages] == [
        f"Surveillance, 15 Jan: {foreseen}action on flu (new)"
    ]
    assert outbreak.stored_rows("runs", "status, len(problems)") == [("partial", 1)]
    assert outbreak.stored_rows("alerts", "level") == [("action",)]


@pytest.mark.slow
@pytest.mark.parametrize("step", ["deliver", "prune"])
def test_a_step_that_fails_afterwards_does_not_stop_the_next(outbreak, monkeypatch, step):
    monkeypatch.setattr(afterwards, step, fail)
    assert len(outbreak.run(monday(2)).problems) == 1
    assert "1 open alert" in (outbreak.layout.bulletins / "index.html").read_text()
    assert outbreak.rows("runs, alerts", "runs.status, level") == [("partial", "action")]


@pytest.mark.slow
@pytest.mark.parametrize("step", ["finish_monitor", "finish_run"])  # the first is done in another thread
def test_a_night_that_fails_mails_what_failed_and_raises_no_alert_unheard(outbreak, mailbox, monkeypatch, step):
    with monkeypatch.context() as patch, pytest.raises(SurveillanceError, match="The night failed"):  # noqa: PT012
        patch.setattr(bookkeeping, step, fail)
        outbreak.run(monday(2))
    assert ["FAILED" in message["Subject"] for message in mailbox.messages] == [True]
    assert (outbreak.rows("runs", "status"), outbreak.rows("alerts"), outbreak.rows("outbox")) == (
        [("failed",)],
        [],
        [],
    )
    assert outbreak.rows("signals") == []
    assert outbreak.run(monday(2)).headline == "action on flu (new)"


@pytest.mark.slow
@pytest.mark.parametrize(("owner", "step"), [(bookkeeping, "finish_run"), (Figure, "savefig")])
def test_an_unexpected_error_is_kept_in_a_private_file_that_the_mail_names(
    outbreak, cli, mailbox, monkeypatch, owner, step
):
    monkeypatch.setattr(owner, step, fail)
    results = [cli("--site", outbreak.path, "run", "--as-of", monday(2)) for _ in range(2)]
    (kept,) = outbreak.layout.errors.iterdir()
    (message,) = mailbox.messages
    assert kept.relative_to(outbreak.path).as_posix() in text_of(message)
    assert "PATIENT-17" not in text_of(message) + results[0].stderr
    assert kept.read_text().count("RuntimeError: PATIENT-17") == kept.read_text().count("Traceback") == 2
    assert not kept.stat().st_mode & stat.S_IRWXO


@pytest.mark.slow
def test_the_exit_status_is_2_for_a_wrong_setting_and_1_for_a_bad_file_whatever_its_name(site, cli):
    site.configure(MONITOR)
    site.given(cases=line_list(2, 2, ward="A"))
    drop(site, "cases", "surveillance.toml.csv", "condition,onset_date\nflu,soon\n")
    assert cli("--site", site.path, "run", "--as-of", monday(2)).exit_code == 1
    site.configure(MONITOR + 'by = ["wrad"]')
    assert cli("--site", site.path, "run", "--as-of", monday(2)).exit_code == 2


def test_an_analysts_copy_that_cannot_be_written_is_named_in_the_bulletin(site):
    site.configure(MONITOR)
    site.given(counts=weekly(2, 2))
    site.layout.analysts_copy.unlink()
    site.layout.analysts_copy.mkdir()
    night = site.run(monday(2))
    assert (night.headline, night.exit_status) == ("the analysts' copy is out of date", 1)
    assert "The analysts' copy cannot be replaced" in told(night)


@pytest.mark.slow
def test_what_failed_after_one_bulletin_is_told_in_the_next(site, monkeypatch):
    def held_open(layout):
        raise PermissionError(13, "Another program has it open")

    site.configure(MONITOR)
    site.given(counts=weekly(2, 2, 2, 2))
    with monkeypatch.context() as patch:
        patch.setattr(sys.modules["surveillance.night.afterwards"], "replace_copy", held_open)
        assert site.run(monday(2)).exit_status == 1
    said = ["After the last bulletin: The analysts' copy" in told(site.run(monday(week))) for week in (3, 4)]
    assert said == [True, False]

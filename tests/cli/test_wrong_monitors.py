"""A mistake in one monitor or study keeps nobody from the rest of the site."""

import pytest

from tests.records import MONITOR, weekly

TWO_MISTAKES = MONITOR + 'perods = 2\n[[study]]\nname = "smoking"\n'


@pytest.mark.parametrize(
    "command",
    [
        ["alerts"],
        ["alert", "acknowledge", 1, "--by", "duty"],
        ["alert", "history", 1],
        ["alert", "cases", 1],
        ["query", "FROM cases"],
        ["loads"],
        ["undo", 1],
        ["replay", 1],
        ["backup"],
        ["forget", "--case", "case-1"],
        ["test-mail"],
        ["cluster", "scan", "--condition", "flu"],
        ["cluster", "scan", "--alert", 1],
    ],
    ids=lambda command: " ".join(map(str, command[:3])),
)
def test_a_command_works_and_warns_once_of_each_mistake(site, cli, mailbox, command):
    site.configure(mailbox.toml + TWO_MISTAKES)
    result = cli("--site", site.path, *command)
    assert result.exit_code == 0, result.stderr
    assert result.stdout
    monitor, study = [line for line in result.stderr.splitlines() if "surveillance.toml" in line]
    assert monitor.startswith('Warning: surveillance.toml, monitor "flu": unknown key "perods".')
    assert study.startswith('Warning: surveillance.toml, study "smoking"')


def test_restore_warns_of_the_mistakes_that_it_brings_back(site, cli):
    site.configure(TWO_MISTAKES)
    result = cli("--site", site.path, "restore", site.backup())
    assert (result.exit_code, result.stderr.count("Warning: surveillance.toml")) == (0, 2)


@pytest.mark.slow
def test_a_sound_study_runs_beside_a_wrong_monitor(site, cli):
    site.given(
        persons="person_id follow_up_start\na 2023-01-01",
        episodes="person_id condition start_date\na asthma 2023-02-01",
    )
    site.configure(MONITOR + 'perods = 2\n[[study]]\nname = "asthma"\ncondition = "asthma"\n')
    result = cli("--site", site.path, "relapse", "asthma")
    assert (result.exit_code, result.stderr.count("perods")) == (0, 1)


@pytest.mark.slow
def test_a_sound_monitor_is_backtested_beside_a_wrong_one(site, cli):
    site.given(counts=weekly(*[2] * 12, start=-10, condition="measles"))
    site.configure(MONITOR.replace("flu", "measles") + '[[monitor]]\nname = "mumps"\n')
    result = cli("--site", site.path, "backtest", "measles", "--outbreaks", 8)
    assert (result.exit_code, result.stderr.count('monitor "mumps"')) == (0, 1), result.stderr


@pytest.mark.parametrize("command", [["backtest", "flu"], ["relapse", "smoking"], ["load", "areas", "areas.csv"]])
def test_the_wrong_one_itself_and_any_load_are_refused(site, cli, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "areas.csv").write_text("area\nnorth\n")
    site.configure(TWO_MISTAKES)
    result = cli("--site", site.path, *command)
    assert result.exit_code == 2
    assert result.stderr.splitlines()[-1].startswith("surveillance.toml, ")
    assert site.rows("areas") == []

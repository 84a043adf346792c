"""No command ends in a traceback, and the text of an unexpected error stays on the site."""

import errno
import sys

import pytest

from surveillance import Site

RECORD = "Qzid"


def failing_with(error):
    def fail(*_, **__):
        raise error

    return fail


@pytest.mark.parametrize("error", [KeyError, EOFError, RuntimeError, OSError])
def test_an_unexpected_error_is_kept_in_a_private_file_that_the_command_names(site, cli, monkeypatch, error):
    monkeypatch.setattr(Site, "alerts", failing_with(error(RECORD)))
    result = cli("--site", site.path, "alerts")
    (kept,) = site.layout.errors.iterdir()
    assert result.exit_code == 1
    assert result.stderr.startswith(f"An unexpected {error.__name__} at ")
    assert result.stderr.endswith(f"The details are in .store/errors/{kept.name}, on the site.\n")
    assert (RECORD in result.output, "Traceback" in result.output) == (False, False)
    assert (RECORD in kept.read_text(), "Traceback" in kept.read_text()) == (True, True)
    assert sys.platform == "win32" or not kept.stat().st_mode & 0o007


def test_outside_a_site_nothing_is_written(cli, monkeypatch, tmp_path):
    monkeypatch.setattr(Site, "alerts", failing_with(KeyError(RECORD)))
    result = cli("--site", tmp_path, "alerts")
    assert (result.exit_code, "An unexpected KeyError" in result.stderr) == (1, True)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("command", ["init", "demo"])
def test_an_error_in_making_a_site_is_kept_in_that_site(cli, monkeypatch, tmp_path, command):
    monkeypatch.setattr("surveillance.operations.new_site.writing", failing_with(KeyError(RECORD)))
    assert cli(command, tmp_path / "new").exit_code == 1
    assert len(list(tmp_path.glob("new/.store/errors/*"))) == 1


def test_a_file_that_cannot_be_used_is_named(site, cli, monkeypatch):
    monkeypatch.setattr(Site, "alerts", failing_with(OSError(errno.EACCES, "Permission denied", "cases.csv")))
    result = cli("--site", site.path, "alerts")
    assert (result.exit_code, result.stderr.startswith("cases.csv: Permission denied.")) == (1, True)


def test_a_reader_that_has_had_enough_is_no_error(site, cli, monkeypatch):
    monkeypatch.setattr(Site, "alerts", failing_with(OSError(errno.EPIPE, "Broken pipe")))
    assert cli("--site", site.path, "alerts").stderr == ""
    assert not site.layout.errors.exists()


@pytest.mark.parametrize("command", [["alerts", "--opne"], ["alert", "history", 9], ["no-such-command"]])
def test_a_users_mistake_is_not_kept(site, cli, command):
    assert cli("--site", site.path, *command).exit_code == 2
    assert not site.layout.errors.exists()

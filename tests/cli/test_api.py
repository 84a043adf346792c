"""Each command is a thin call on the public API, which gives the same answer."""

import inspect
import json
from typing import Any, get_overloads

import numpy as np
import pytest

import surveillance
from surveillance import InputError, Site
from surveillance.text.tables import as_text


@pytest.mark.slow
def test_status_gives_the_rows_that_the_command_prints(site, cli):
    rows = site.status()
    assert list(rows) == ["check", "state", "detail"]
    all_but_the_disk = as_text(rows).splitlines()[:-1]
    assert cli("--site", site.path, "status").stdout.splitlines()[:-1] == all_but_the_disk


@pytest.mark.slow
def test_backup_gives_the_file_and_restore_says_what_it_held(site, tmp_path):
    file = site.backup(str(tmp_path / "north.zip"))
    restored = Site(tmp_path / "new").restore(str(file))
    assert file == restored.file == tmp_path / "north.zip"
    assert (restored.runs, restored.loads, restored.had_settings, restored.replaced) == (1, 1, True, None)
    assert site.backup().parent == site.layout.backups


def test_a_backup_that_is_not_there_makes_no_site(tmp_path):
    with pytest.raises(InputError, match="There is no file"):
        Site(tmp_path / "new").restore(tmp_path / "absent.zip")
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(
    "call", [Site.backup, Site.status, Site.test_mail, Site.schedule, lambda site: site.forget("a")]
)
def test_a_folder_that_is_not_a_site_is_refused_and_left_empty(tmp_path, call):
    with pytest.raises(InputError, match="is not a site"):
        call(Site(tmp_path))
    assert list(tmp_path.iterdir()) == []


def test_forget_reads_as_the_command_prints(site, cli):
    printed = cli("--site", site.path, "forget", "--case", "case-1", "--dry-run").stdout
    assert printed.startswith("Would erase 1 row of cases, counting replaced versions.")
    assert printed == f"{site.forget(case_ids=['case-1'], dry_run=True)}\n"


def test_the_test_mail_says_whom_it_did_not_reach(site, mailbox):
    site.configure(mailbox.toml)
    mailbox.answers["gone@example.org"] = "550 No such user"
    assert str(site.test_mail()) == "duty@example.org: The server accepted the mail."
    assert site.test_mail(to="lab@example.org").failed == ()
    assert site.test_mail(to=["lab@example.org", "gone@example.org"]).failed == ("gone@example.org",)
    assert mailbox.recipients == [["duty@example.org"], ["lab@example.org"], ["lab@example.org"]]


@pytest.mark.slow
def test_an_id_may_come_straight_from_a_dataframe(site):
    one = np.int64(1)
    site.respond(one, "acknowledge", by="duty")
    assert "acknowledge" in site.history(one).to_csv()
    assert len(site.cases(one)) == 9
    assert len(site.replay(one)) > 0
    site.undo(one)
    assert site.rows("cases") == []


def test_a_response_is_kept_though_the_list_of_bulletins_cannot_be_written(site, cli):
    listing = site.layout.bulletins / "index.html"
    listing.unlink()
    listing.mkdir()
    result = cli("--site", site.path, "alert", "acknowledge", 1, "--by", "duty")
    assert (result.exit_code, result.stdout) == (0, "Alert 1 is acknowledged.\n")
    assert result.stderr.startswith("Warning: the response is kept, but the list of bulletins could not be written.")
    assert site.rows("alerts", "acknowledged_by") == [("duty",)]


def test_no_public_function_takes_untyped_keywords():
    public = [getattr(surveillance, name) for name in surveillance.__all__]
    functions = [*filter(inspect.isfunction, public), *filter(inspect.isfunction, vars(Site).values())]
    assert {"detect", "load", "cluster"} <= {function.__name__ for function in functions}
    for function in (form for each in functions for form in get_overloads(each) or [each]):
        for parameter in inspect.signature(function).parameters.values():
            if parameter.kind == parameter.VAR_KEYWORD:
                assert parameter.annotation not in (Any, "Any", object, parameter.empty), function.__name__


def test_a_list_that_holds_a_blank_is_printed(site, cli):
    printed = cli("--site", site.path, "query", "SELECT [1, NULL] AS counts", "--format", "json").stdout
    assert json.loads(printed) == [{"counts": [1, None]}]

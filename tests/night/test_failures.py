import errno
from datetime import date

import pytest

from surveillance.core.errors import InputError
from surveillance.core.failures import describe
from surveillance.core.layout import Layout
from surveillance.core.messages import verbatim
from surveillance.night.failures import report_failure, traces
from surveillance.store import DATABASE_ERRORS, scratch, writing
from tests.mailbox import Mailbox, email_table, free_port

MAY_1 = date(2024, 5, 1)
BROKE = verbatim("It broke.")
NORTH = '[site]\nname = "North"\n'


def test_a_failure_is_mailed_once_for_each_date(site, mailbox):
    site.configure(NORTH + mailbox.toml)
    for as_of, what in [(MAY_1, "A broke."), (MAY_1, "A broke."), (MAY_1, "B broke."), (date(2024, 5, 2), "A broke.")]:
        report_failure(site.layout, as_of, verbatim(what))
    assert [message["Subject"] for message in mailbox.messages] == [
        "North, 1 May: the run FAILED",
        "North, 1 May: the run FAILED",
        "North, 2 May: the run FAILED",
    ]
    assert "B broke." in mailbox.messages[1].get_content()


def test_a_failure_that_could_not_be_mailed_is_mailed_the_next_time(site):
    site.configure(email_table(port := free_port()))
    report_failure(site.layout, MAY_1, BROKE)
    assert [(trace.what_failed, trace.mailed) for trace in traces(site.layout)] == [(BROKE, False)]
    with Mailbox(port) as box:
        report_failure(site.layout, MAY_1, BROKE)
    assert (len(box.messages), [trace.mailed for trace in traces(site.layout)]) == (1, [True])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "mistake",
    [
        "[[monitor]]\nname = 'año'",
        "[[monitor]]\nname = 'no closing quote",
        "[[monitor]\nname = 'm'",
        "all_cleer = 'off'",
        "all_clear = 'never'",
        "all_clear = off",
    ],
)
def test_mail_settings_are_salvaged_from_a_file_with_a_mistake(tmp_path, mailbox, mistake, encoding):
    (tmp_path / "surveillance.toml").write_text(NORTH + mailbox.toml + mistake, encoding=encoding)
    report_failure(Layout(tmp_path), MAY_1, BROKE)
    assert [message["Subject"] for message in mailbox.messages] == ["North, 1 May: the run FAILED"]


def test_with_the_settings_gone_those_of_the_last_run_serve(site, mailbox):
    site.configure(mailbox.toml)
    site.run(email=False)
    site.layout.settings.unlink()
    report_failure(site.layout, MAY_1, BROKE)
    assert mailbox.recipients == [["duty@example.org"]]


def test_a_failure_is_mailed_though_no_trace_can_be_left(tmp_path, mailbox):
    (tmp_path / "surveillance.toml").write_text(mailbox.toml)
    (tmp_path / ".store").write_text("not a folder")
    report_failure(Layout(tmp_path), MAY_1, BROKE)
    assert len(mailbox.messages) == 1


def test_a_folder_that_is_no_site_is_left_alone(tmp_path):
    report_failure(Layout(tmp_path), MAY_1, BROKE)
    assert list(tmp_path.iterdir()) == []


def test_a_damaged_store_fails_the_night_aloud(site, mailbox, cli):
    site.configure(mailbox.toml)
    site.layout.database.write_bytes(b"not a database" * 1000)
    assert cli("--site", site.path, "run").exit_code == 1
    assert "restore a backup" in mailbox.messages[0].get_content()


def test_an_unexpected_error_is_placed_but_not_quoted():
    with scratch() as store, pytest.raises(DATABASE_ERRORS) as raised:
        store.execute("SELECT 'PATIENT-17'::INTEGER")
    assert "PATIENT-17" in str(raised.value)
    assert "PATIENT-17" not in str(describe(raised.value))
    assert "ConversionException" in str(describe(raised.value))


def test_a_record_cannot_pass_for_a_full_disk(site):
    with pytest.raises(DATABASE_ERRORS), writing(site.layout, site.settings) as store:
        store.execute("SELECT 'Permission denied'::INTEGER")


@pytest.mark.parametrize(
    ("failure", "words"),
    [
        (InputError("No such study."), "No such study."),
        (MemoryError(), "The machine ran out of memory."),
        (OSError(errno.ENOSPC, "No space left on device", "index.html"), "index.html: No space left on device."),
        (KeyError("PATIENT-17"), "An unexpected KeyError. Its text is left out, as it could quote a record."),
    ],
)
def test_failures_in_words(failure, words):
    assert str(describe(failure)) == words

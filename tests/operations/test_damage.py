"""A damaged store. tests/benchmarks/damage.py damages one at random places."""

import builtins
import errno
import io
import os
import re
import shlex
import shutil
import subprocess
import sys

import duckdb
import pytest

from surveillance import SurveillanceError
from surveillance.night import afterwards
from surveillance.store.backups import all_backups
from tests.damage import overwrite, spoil
from tests.records import MONITOR, line_list, monday, text_of, weekly
from tests.sites import TrialSite

SETTINGS = MONITOR + "[bulletin]\ncharts = 0\n"
PERSON = b"person-seventeen"
AREAS = "area\nnorth\n"


@pytest.fixture(scope="module")
def used_site(empty_site, tmp_path_factory):
    """It has had a night, and so a backup. No monitor reads its persons."""
    site = TrialSite(shutil.copytree(empty_site, tmp_path_factory.mktemp("damage") / "site"))
    site.configure(SETTINGS)
    site.given(counts=weekly(2, 9, 2), persons=f"person_id follow_up_start\n{PERSON.decode()} 2024-01-01")
    site.run(monday(2))
    return site.path


@pytest.fixture
def site(used_site, tmp_path):
    return TrialSite(shutil.copytree(used_site, tmp_path / "the site"))


def commands_in(text):
    return [shlex.split(line)[1:] for line in re.findall(r"(?m)^  (surveillance .*)$", text.replace("\r", ""))]


def test_one_bad_block_leaves_the_sound_copy_and_the_mail_says_how_to_restore(site, mailbox, cli):
    site.configure(SETTINGS + mailbox.toml)
    copy, (backup,) = site.layout.analysts_copy.read_bytes(), all_backups(site.layout)
    spoil(site.layout.database, PERSON)

    assert cli("--site", site.path, "load", "areas", "-", input=AREAS).exit_code == 1
    assert [cli("--site", site.path, "run", "--as-of", monday(3)).exit_code for _ in range(2)] == [1, 1]
    assert site.layout.analysts_copy.read_bytes() == copy
    assert all_backups(site.layout) == [backup]
    (mail,) = mailbox.messages
    assert ("FAILED" in mail["Subject"], "is damaged" in text_of(mail)) == (True, True)

    restore, restore_the_copy, reload = commands_in(mail.get_content())
    assert (restore[-1], restore_the_copy[-1]) == (str(backup.file), str(site.layout.analysts_copy))
    assert [cli(*command).exit_code for command in (restore, reload)] == [0, 0]
    assert site.rows("persons", "person_id") == [(PERSON.decode(),)]


@pytest.mark.parametrize(
    "command",
    [["undo", 1], ["alert", "acknowledge", 1], ["forget", PERSON.decode()], ["backup"], ["reload"], ["run"]],
    ids=lambda command: command[0],
)
def test_no_writer_touches_a_damaged_store(site, cli, command):
    spoil(site.layout.database, PERSON)
    before = site.layout.database.read_bytes(), site.layout.analysts_copy.read_bytes()
    result = cli("--site", site.path, *command)
    assert (result.exit_code, len(commands_in(result.stderr))) == (1, 3)
    assert (site.layout.database.read_bytes(), site.layout.analysts_copy.read_bytes()) == before


def test_a_store_that_once_read_wrongly_stays_stopped_and_analysts_can_go_on(site):
    whole = site.layout.database.read_bytes()
    spoil(site.layout.database, PERSON)
    for _ in range(2):
        with pytest.raises(SurveillanceError, match="fails its checksum"):
            site.given()
        site.layout.database.write_bytes(whole)
    assert len(site.query("FROM persons")) == 1


def emptied(layout):
    layout.database.write_bytes(b"")


def made_anew(layout):
    """As a client does that is pointed at a file which has gone."""
    layout.database.unlink()
    duckdb.connect(layout.database).close()


def gone_with_its_folder_and_copy(layout):
    shutil.rmtree(layout.private)
    layout.analysts_copy.unlink()


def changed_unseen_by_duckdb(layout):
    overwrite(layout.database, 2048, b"\xff" * 512)


@pytest.mark.parametrize("harm", [emptied, made_anew, gone_with_its_folder_and_copy, changed_unseen_by_duckdb])
def test_a_ruined_store_is_not_taken_for_a_new_site(site, harm):
    harm(site.layout)
    before = {file: file.read_bytes() for file in site.path.glob("*.duckdb")}
    status = site.status().set_index("check")
    assert "restore a backup" in status.loc["store", "detail"]
    with pytest.raises(SurveillanceError, match="restore a backup"):
        site.run(monday(3))
    assert {file: file.read_bytes() for file in site.path.glob("*.duckdb")} == before
    assert not site.layout.bulletin(monday(3)).exists()


@pytest.mark.slow
def test_a_damaged_log_stops_the_site_until_it_is_restored(site):
    killed = "import duckdb, os, sys; c = duckdb.connect(sys.argv[1]); c.sql('DELETE FROM persons'); os._exit(0)"
    subprocess.run([sys.executable, "-c", killed, site.layout.database], check=True)
    overwrite(site.layout.log, site.layout.log.stat().st_size - 5, b"rot")
    with pytest.raises(SurveillanceError, match="is damaged: its log"):
        site.given()
    site.restore(site.layout.analysts_copy)
    assert len(site.rows("persons")) == 1


@pytest.mark.slow
def test_a_store_with_a_bad_sector_is_damaged_and_can_be_restored(site, monkeypatch):
    class BadSector(io.FileIO):
        def read(self, size=-1):
            raise OSError(errno.EIO, "Input/output error")

    def open_on_a_bad_disk(file, mode="r", *others, **options):
        if mode == "rb" and os.path.samestat(os.stat(file), bad):  # noqa: PTH116
            return BadSector(file)
        return plain_open(file, mode, *others, **options)

    plain_open, bad = io.open, site.layout.database.stat()
    for module in io, builtins:
        monkeypatch.setattr(module, "open", open_on_a_bad_disk)
    with pytest.raises(SurveillanceError, match="the disk cannot read the block"):
        site.given()
    site.restore(site.layout.analysts_copy)
    assert len(site.rows("persons")) == len(list(site.layout.backups.glob("before-restore-*.duckdb"))) == 1


@pytest.mark.slow
def test_only_what_is_sound_is_offered(site):
    (older,) = all_backups(site.layout)
    newer = site.backup()
    overwrite(newer, newer.stat().st_size // 2, b"rot")
    assert "It is damaged" in site.status().set_index("check").loc["backup", "detail"]
    for file in site.layout.database, site.layout.analysts_copy:
        spoil(file, PERSON)
    with pytest.raises(SurveillanceError) as raised:
        site.given()
    assert [command[-1] for command in commands_in(str(raised.value))] == [str(older.file), "reload"]
    older.file.unlink()
    site.layout.analysts_copy.unlink()
    duckdb.connect(site.layout.analysts_copy).close()
    with pytest.raises(SurveillanceError, match="No sound backup was found"):
        site.given()


@pytest.mark.slow
def test_a_damaged_copy_is_named_as_such_and_the_next_write_replaces_it(site):
    spoil(site.layout.analysts_copy, PERSON)
    with pytest.raises(SurveillanceError, match="the analysts' copy, is damaged"):
        site.query("FROM persons")
    assert "is damaged" in site.status().set_index("check").loc["store", "detail"]
    site.given()
    assert len(site.rows("persons")) == 1


@pytest.mark.slow
def test_a_copy_that_is_spoilt_on_its_way_does_not_replace_the_old_one(site, monkeypatch, caplog):
    copyfile = shutil.copyfile
    monkeypatch.setattr(shutil, "copyfile", lambda source, draft: spoil(copyfile(source, draft), PERSON))
    before = site.layout.analysts_copy.read_bytes()
    site.given(areas=AREAS)
    assert (site.layout.analysts_copy.read_bytes(), "still the old copy" in caplog.text) == (before, True)
    assert not site.layout.damage_mark.exists()


@pytest.mark.slow
def test_damage_in_the_course_of_a_night_is_mailed_and_reaches_neither_copy_nor_backup(site, mailbox, monkeypatch):
    site.configure(SETTINGS + mailbox.toml)
    before = site.layout.analysts_copy.read_bytes(), all_backups(site.layout)
    monkeypatch.setattr(afterwards, "prune", lambda *_: spoil(site.layout.database, PERSON))
    assert site.run(monday(3)).exit_status == 1
    assert (site.layout.analysts_copy.read_bytes(), all_backups(site.layout)) == before
    assert len(commands_in(mailbox.messages[-1].get_content())) == 3


@pytest.mark.slow
def test_damage_that_the_copying_finds_keeps_the_backup_from_being_kept(site, mailbox, monkeypatch):
    def spoil_and_copy(layout, copy=afterwards.replace_copy):
        spoil(layout.database, PERSON)
        copy(layout)

    site.configure(SETTINGS + mailbox.toml)
    before = site.layout.analysts_copy.read_bytes(), sorted(site.layout.backups.iterdir())
    monkeypatch.setattr(afterwards, "replace_copy", spoil_and_copy)
    assert site.run(monday(3)).exit_status == 1
    assert (site.layout.analysts_copy.read_bytes(), sorted(site.layout.backups.iterdir())) == before
    assert "is damaged" in mailbox.messages[-1].get_content()


@pytest.mark.slow
def test_restoring_an_older_backup_keeps_the_sound_copy(site):
    (backup,) = all_backups(site.layout)
    site.given(cases=line_list(1))
    spoil(site.layout.database, PERSON)
    kept = site.restore(backup.file).copy_kept
    assert site.rows("cases") == []
    site.restore(kept)
    assert len(site.rows("cases")) == 1

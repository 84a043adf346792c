"""A file is replaced whole, or not at all."""

import errno
import os

import pytest

from surveillance.core.files import replacing, while_it_is_synced


def test_a_disk_that_fails_only_while_a_draft_is_read_back_leaves_the_old_file(tmp_path, monkeypatch):
    """The system reports a lost write once, so the sync before the renaming would pass."""
    faults = [OSError(errno.EIO, os.strerror(errno.EIO))]

    def sync(handle):
        if faults:
            raise faults.pop()

    def renew():
        with replacing(file) as draft:
            draft.write_text("new")
            with while_it_is_synced(draft):
                assert draft.read_text() == "new"

    file = tmp_path / "copy"
    file.write_text("old")
    monkeypatch.setattr(os, "fsync", sync)
    with pytest.raises(OSError, match="Input/output"):
        renew()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]
    renew()
    assert [each.read_text() for each in tmp_path.iterdir()] == ["new"]

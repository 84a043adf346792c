"""Writing files that are whole or absent, and private to the site's owner and group."""

import errno
import os
import shutil
import stat
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from functools import partial
from pathlib import Path

from surveillance.core.layout import Layout
from surveillance.core.permissions import PRIVATE_FILE, PRIVATE_FOLDER, hand_over, set_mode, site_holding
from surveillance.core.threads import meanwhile

__all__ = [
    "PRIVATE_FILE",
    "encoding_of",
    "open_to_group",
    "private_folder",
    "remove",
    "replacing",
    "scratch_folder",
    "site_folders",
    "touch",
    "try_replacing",
    "write_atomically",
]


def site_folders(layout: Layout) -> None:
    """Make the site's folder and .store, which takes its group. A folder that has other uses keeps its mode."""
    if layout.private.is_dir():
        return
    if not any(private_folder(layout.root).iterdir()):
        set_mode(layout.root, PRIVATE_FOLDER)
    layout.private.mkdir(0o770, exist_ok=True)
    # The group of a folder that is not closed to others, such as /tmp, is nobody's choice.
    if not layout.root.stat().st_mode & stat.S_IWOTH:
        hand_over(layout.private, layout.root)
    set_mode(layout.private, PRIVATE_FOLDER)


def encoding_of(saved: bytes) -> str:
    """Notepad may save with a byte-order mark, in UTF-8 or UTF-16."""
    return "utf-16" if saved[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"


def private_folder(path: Path) -> Path:
    """Make the folder, and any missing above it."""
    if not path.is_dir():
        private_folder(path.parent)
        path.mkdir(mode=0o770, exist_ok=True)
        _make_the_sites(path, PRIVATE_FOLDER)
    return path


def touch(path: Path) -> Path:
    """Make an empty file if there is none, for any member to write to."""
    if not path.exists():
        private_folder(path.parent)
        path.touch(PRIVATE_FILE)
        _make_the_sites(path, PRIVATE_FILE)
    return path


def open_to_group(file: Path) -> None:
    """For a file that has come into the site from elsewhere. Only its owner and root can."""
    found = file.lstat()
    if stat.S_ISREG(found.st_mode) and found.st_nlink == 1:  # a link's other name may be anywhere
        _make_the_sites(file, PRIVATE_FILE)


@contextmanager
def scratch_folder(prefix: str, within: Path | None) -> Iterator[Path]:
    """A folder that lasts as long as the block. If a kill leaves it in a site, any member can clear it away."""
    with tempfile.TemporaryDirectory(prefix=prefix, dir=within) as name:
        if within:
            _make_the_sites(Path(name), PRIVATE_FOLDER)
        yield Path(name)


def _make_the_sites(path: Path, mode: int) -> None:
    if site := site_holding(path):
        hand_over(path, site.private)
        set_mode(path, mode)


@contextmanager
def replacing(path: Path, mode: int = 0o640, *, site: Layout | None = None) -> Iterator[Path]:
    """Yield a draft to fill, which takes the place of `path` only once it is whole and on disk.

    It goes to the group of `site`, or else of the site that it is in.
    """
    handle, name = tempfile.mkstemp(dir=private_folder(path.parent), prefix=f".{path.name}.", suffix=".draft")
    os.close(handle)
    draft = Path(name)
    try:
        yield draft
        _sync(draft)
        if site := site or site_holding(path):
            hand_over(draft, site.private)
        set_mode(draft, mode)
        draft.replace(path)
        _sync_folder(path.parent)
    finally:
        draft.unlink(missing_ok=True)


def while_it_is_synced(draft: Path) -> AbstractContextManager[object]:
    """For reading a large draft back, in the time that the disk takes to store it."""
    # Its failure must be raised here, since a later sync would not report it again.
    return meanwhile(partial(_sync, draft))


def _sync(file: Path) -> None:
    with file.open("rb+") as written:
        os.fsync(written.fileno())


def try_replacing(path: Path) -> None:
    """Raise the error that replacing this file would, as far as that can be told without doing it."""
    if path.is_dir():
        raise IsADirectoryError(errno.EISDIR, os.strerror(errno.EISDIR), str(path))
    with tempfile.TemporaryFile(dir=path.parent):
        pass


def _sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut, where the system can. Windows cannot open a folder."""
    with suppress(OSError):
        handle = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(handle)
        finally:
            os.close(handle)


def remove(path: Path) -> None:
    """Delete a file, or a folder and all that it holds."""
    if not path.is_dir():
        path.unlink()
        return
    try:
        path.rmdir()  # this alone works on another member's empty folder that is closed to us
    except OSError:
        shutil.rmtree(path)


def write_atomically(path: Path, content: bytes | str) -> Path:
    with replacing(path) as draft:
        draft.write_bytes(content.encode() if isinstance(content, str) else content)
    return path

"""Backups, and the register of where they are. Each is a zip file of the database and the settings."""

import shutil
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime
from hashlib import sha256
from itertools import count
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZIP_STORED, BadZipFile, ZipFile, ZipInfo

from surveillance.core.errors import SurveillanceError
from surveillance.core.files import replacing, while_it_is_synced
from surveillance.core.layout import Layout, folder_name
from surveillance.core.ledger import Ledger
from surveillance.core.messages import Message
from surveillance.store.blocks import UnsoundError, read_through
from surveillance.store.connection import now

BEFORE_RESTORE = "before-restore"
"""Labels a store that was kept as it was, which may be damaged."""

ZIP_FAULTS = (BadZipFile, KeyError, EOFError, RuntimeError, ValueError, zlib.error)


@dataclass(frozen=True)
class Backup:
    file: Path
    made_at: datetime
    """In UTC."""

    @property
    def was_checked(self) -> bool:
        return not self.file.name.startswith(BEFORE_RESTORE)


@dataclass(frozen=True)
class Registered:
    file: Path
    """From the site's folder if it is inside it, so that a site can be moved."""
    made_at: datetime
    night: date | None
    """The night that took it, if one did."""
    on_another_disk: bool


def register(layout: Layout) -> Ledger[Registered]:
    return Ledger(layout.private / "backups.jsonl", Registered)


def all_backups(layout: Layout) -> list[Backup]:
    """Every backup of this site that can be found, the newest first, whoever made it and wherever they put it."""
    from surveillance.settings import read_sound_settings

    folder = None
    with suppress(SurveillanceError):
        folder = read_sound_settings(layout.settings).backup.folder
    return backups_given(layout, folder)


def backups_given(layout: Layout, folder: str | None) -> list[Backup]:
    """As `all_backups`, for one who knows the setting [backup] folder."""
    times = {layout.root / entry.file: entry.made_at for entry in register(layout).read()}
    files = {*times, *layout.backups.glob("[!.]*")}
    with suppress(OSError):  # the register may have been lost with the store
        files.update(nightly_folder(layout, folder).glob(_nightly(layout)))
    found = []
    for file in files:
        with suppress(OSError):  # deleted, or on a disk that is not there
            written_at = datetime.fromtimestamp(file.stat().st_mtime, UTC).replace(tzinfo=None)
            found.append(Backup(file, times.get(file, written_at)))
    return sorted(found, key=lambda backup: (backup.made_at, backup.file), reverse=True)


def nightly_folder(layout: Layout, setting: str | None) -> Path:
    return layout.backups if setting is None else layout.root / setting


def nightly_label(layout: Layout) -> str:
    """Sites may share a folder of backups, and a site's copy has its register. Their paths tell them apart."""
    root = layout.root.resolve()
    return f"night-{folder_name(root.name)}-{sha256(bytes(root)).hexdigest()[:6]}"


def _nightly(layout: Layout) -> str:
    return f"{nightly_label(layout)}-*.zip"


def dated_name(folder: Path, label: str) -> Path:
    """A name that no file in the folder has."""
    stem = f"{label}-{now():%Y%m%d-%H%M%S}"
    file = folder / f"{stem}.zip"
    numbers = count(2)
    while file.exists():
        file = folder / f"{stem}-{next(numbers)}.zip"
    return file


def pack(
    layout: Layout,
    file: Path,
    members: dict[str, Path],
    *,
    night: date | None = None,
    compress: bool = True,
    last_check: Callable[[], None] | None = None,
) -> None:
    """Write the zip file, and read it back before it takes its name. `last_check` may still refuse it then."""
    with replacing(file, site=layout) as draft:
        method = ZIP_DEFLATED if compress else ZIP_STORED
        with ZipFile(draft, "w", method, compresslevel=1, strict_timestamps=False) as archive:
            for name, member in members.items():
                _add(archive, member, name)
        with while_it_is_synced(draft):
            reads_back = _is_whole_zip(draft)
        if not reads_back:
            raise SurveillanceError(
                Message("backup_misread", "{file} did not read back as it was written. Check that disk.", file=file)
            )
        if last_check:
            last_check()
        # Before it has its name, so that no kill leaves a backup that `forget` and the rota do not know of.
        place = file.absolute()
        if place.is_relative_to(layout.root):
            place = place.relative_to(layout.root)
        elsewhere = is_on_another_disk(layout, draft)
        register(layout).add(Registered(file=place, made_at=now(), night=night, on_another_disk=elsewhere))


def _add(archive: ZipFile, member: Path, name: str) -> None:
    if archive.compression != ZIP_STORED:
        archive.write(member, name)
        return
    # Left to itself, zipfile copies 8 KB at a time, which takes a large store twice as long.
    entry = ZipInfo.from_file(member, name, strict_timestamps=False)
    with member.open("rb") as source, archive.open(entry, "w") as target:
        shutil.copyfileobj(source, target, 1024**2)


def store_and_settings(layout: Layout) -> dict[str, Path]:
    return {file.name: file for file in (layout.database, layout.settings)}


def is_on_another_disk(layout: Layout, path: Path) -> bool:
    return path.stat().st_dev != layout.private.stat().st_dev


def is_whole(layout: Layout, file: Path) -> bool:
    """Whether a backup still reads as it was written. The one that an upgrade takes is a bare database."""
    if file.suffix.lower() == ".zip":
        return _is_whole_zip(file) and _holds_a_store(layout, file)
    try:
        read_through(file)
    except (UnsoundError, OSError):
        return False
    return True


def _holds_a_store(layout: Layout, file: Path) -> bool:
    with ZipFile(file) as archive:
        return layout.database.name in archive.namelist()


def _is_whole_zip(file: Path) -> bool:
    try:
        with ZipFile(file) as archive:
            return archive.testzip() is None
    except (OSError, *ZIP_FAULTS):
        return False

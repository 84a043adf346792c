"""The backup that a night takes, and the rota by which it deletes those of earlier nights."""

import errno
import os
import shutil
from collections.abc import Callable, Hashable, Iterable
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING

from surveillance.core.errors import SurveillanceError
from surveillance.core.files import private_folder
from surveillance.core.layout import Layout
from surveillance.core.messages import Message
from surveillance.store.backups import (
    Registered,
    dated_name,
    is_on_another_disk,
    nightly_folder,
    nightly_label,
    pack,
    register,
    store_and_settings,
)

if TYPE_CHECKING:
    from surveillance.settings.backup import BackupOptions

# A small store is mostly padding, and shrinks at once. A large one only halves, and takes a second for each 70 MB.
LARGEST_COMPRESSED = 16_000_000

# On the store's own disk, a backup must leave room for the next night's work and its new copy.
ROOM_IN_STORES = 3


def back_up(
    layout: Layout, options: "BackupOptions", as_of: date, last_check: Callable[[], None] | None = None
) -> None:
    """The store must have been closed, and so checked, under the lock that is still held."""
    require_place(layout, options.folder)
    folder = private_folder(nightly_folder(layout, options.folder))
    label = nightly_label(layout)
    for draft in folder.glob(f".{label}-*.draft"):  # left by a kill
        draft.unlink()
    is_small = layout.database.stat().st_size <= LARGEST_COMPRESSED
    pack(
        layout,
        dated_name(folder, label),
        store_and_settings(layout),
        night=as_of,
        compress=is_small,
        last_check=last_check,
    )
    _prune(layout, options)


def require_place(layout: Layout, setting: str | None) -> None:
    """Raise whatever can be seen to be in a backup's way, without writing. The setting is [backup] folder."""
    folder = nightly_folder(layout, setting)
    if setting is None and not folder.exists():
        folder = layout.private
    # A missing folder is not made, and a bare mount point is not filled: the backups would not be where people think.
    if not folder.is_dir():
        raise SurveillanceError(
            Message("backup_folder_missing", "There is no folder {folder}. Is its disk mounted?", folder=folder)
        )
    elsewhere = is_on_another_disk(layout, folder)
    earlier = [entry for entry in register(layout).read() if entry.file.parent.resolve() == folder.resolve()]
    if earlier and earlier[-1].on_another_disk and not elsewhere:
        raise SurveillanceError(
            Message(
                "backup_disk_unmounted",
                "{folder} was on another disk, and is now on the store's own. Mount that disk. "
                "If the change is meant, run `surveillance backup {folder}` once.",
                folder=folder,
            )
        )
    if not os.access(folder, os.W_OK | os.X_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(folder))
    needed = layout.database.stat().st_size * (1 if elsewhere else ROOM_IN_STORES)
    if shutil.disk_usage(folder).free < needed:
        raise SurveillanceError(
            Message(
                "backup_disk_full",
                "The disk of {folder} is too full: {needed:number} MB must be free.",
                folder=folder,
                needed=needed / 1e6,
            )
        )


def nights_to_keep(nights: Iterable[date], options: "BackupOptions") -> set[date]:
    """Only days, weeks and months that have a backup count, so a site that has been off loses none by it."""
    spans: list[tuple[Callable[[date], Hashable], int]] = [
        (lambda night: night, options.days),
        (lambda night: night.isocalendar()[:2], options.weeks),
        (lambda night: (night.year, night.month), options.months),
    ]
    in_order = sorted(nights)
    kept: set[date] = set()
    for span_of, how_many in spans:
        last_of_each = {span_of(night): night for night in in_order}
        kept.update(sorted(last_of_each.values(), reverse=True)[:how_many])
    return kept


def _prune(layout: Layout, options: "BackupOptions") -> None:
    entries = register(layout).read()
    folder = nightly_folder(layout, options.folder)
    # A backup by hand may have been written over one of ours, so the last entry for a file is the one that holds.
    latest = {entry.file: entry for entry in entries}
    ours = [entry for entry in latest.values() if _is_ours(layout, folder, entry)]
    last_of_night = {entry.night: entry for entry in ours if entry.night}
    kept = [last_of_night[night] for night in nights_to_keep(last_of_night, options)]
    expired = {entry.file for entry in ours if entry not in kept and entry is not entries[-1]}
    for file in expired:
        (layout.root / file).unlink()
    if expired:
        register(layout).rewrite(entry for entry in entries if entry.file not in expired)


def _is_ours(layout: Layout, folder: Path, entry: Registered) -> bool:
    """Whether a night of this very site put it in this folder, where it still is."""
    file = layout.root / entry.file
    if entry.night is None or file.parent != folder or not file.is_file():
        return False
    return file.resolve().is_relative_to(layout.root.resolve()) or file.name.startswith(nightly_label(layout))

"""`backup`. A backup is a zip file of the database and the settings, so any tool can open it."""

from itertools import count
from pathlib import Path
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile

from surveillance.core.errors import InputError, SurveillanceError
from surveillance.core.files import private_folder, replacing
from surveillance.core.layout import Layout
from surveillance.core.messages import Message
from surveillance.operations.soundness import is_sound
from surveillance.store import now
from surveillance.store.access import locked, opened, sweep


def back_up(layout: Layout, target: Path | None = None) -> Path:
    """Write the backup to a file, or under a dated name in a folder."""
    with locked(layout):
        sweep(layout)
        file = _destination(layout, target or private_folder(layout.backups))
        with opened(layout):
            pass  # folds into the file whatever a killed writer left in the log
        if not is_sound(layout.database):
            raise SurveillanceError(
                Message(
                    "backup_of_damaged_store",
                    "{store} is damaged, so it was not backed up. Restore a backup.",
                    store=layout.database,
                )
            )
        pack(file, [layout.database, layout.settings])
    return file


def pack(file: Path, members: list[Path]) -> None:
    """Write the zip file, and read it back before it takes its name."""
    with replacing(file) as draft:
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            for member in members:
                archive.write(member, member.name)
        with ZipFile(draft) as archive:
            if archive.testzip():
                raise SurveillanceError(
                    Message("backup_misread", "{file} did not read back as it was written. Check that disk.", file=file)
                )


def dated_name(folder: Path, label: str) -> Path:
    """A name that no file in the folder has."""
    stem = f"{label}-{now():%Y%m%d-%H%M%S}"
    file = folder / f"{stem}.zip"
    numbers = count(2)
    while file.exists():
        file = folder / f"{stem}-{next(numbers)}.zip"
    return file


def _destination(layout: Layout, target: Path) -> Path:
    if target.is_dir():
        return dated_name(target, "backup")
    # A missing folder is not made: it may be on a disk that is not mounted.
    if target.suffix.lower() != ".zip" or not target.parent.is_dir():
        raise InputError(
            Message(
                "backup_target_unknown",
                "{target} is neither a folder that exists, nor a name in one that ends in .zip.",
                target=target,
            )
        )
    if target.exists() and not _is_backup(layout, target):
        raise InputError(
            Message("backup_target_taken", "{target} exists and is not a backup, so it was left alone.", target=target)
        )
    return target


def _is_backup(layout: Layout, file: Path) -> bool:
    try:
        with ZipFile(file) as archive:
            return layout.database.name in archive.namelist()
    except BadZipFile:
        return False

"""`backup` and `restore`. A backup is a zip file of the database and the settings, so any tool can open it."""

import shutil
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, is_zipfile

from surveillance.core.errors import InputError, SurveillanceError
from surveillance.core.files import PRIVATE_FILE, private_folder, replacing, write_atomically
from surveillance.core.formats import plural
from surveillance.core.layout import KINDS, Layout
from surveillance.settings import read_settings
from surveillance.store import DATABASE_ERRORS, now
from surveillance.store.access import locked, opened, publish, sweep
from surveillance.store.connection import attach
from surveillance.store.migrations import format_version


def back_up(layout: Layout, target: Path | None = None) -> Path:
    """Write the backup, and read it back before it takes its name."""
    if not layout.settings.exists():
        read_settings(layout.settings)  # says that this is no site; settings with a mistake are backed up as they are
    with locked(layout):
        sweep(layout)
        file = _destination(target or private_folder(layout.backups))
        with opened(layout):
            pass
        if not _is_sound(layout.database):
            raise SurveillanceError(f"{layout.database} is damaged, so it was not backed up. Restore a backup.")
        _pack(file, [layout.database, layout.settings])
    return file


def restore(layout: Layout, file: Path) -> str:
    """Put a backup, or a bare database, in the store's place. Says what was done."""
    with locked(layout):
        sweep(layout)
        with _unpacked(file, layout) as (database, settings):
            contents = _contents(database, file)
            kept = _keep_current(layout)
            database.chmod(PRIVATE_FILE)
            _log_of(layout).unlink(missing_ok=True)  # it would be replayed onto the restored file
            database.replace(layout.database)
            if settings is not None:
                write_atomically(layout.settings, settings)
        for kind in KINDS:
            private_folder(layout.inbox / kind)
        with opened(layout):
            pass
        publish(layout)
    lines = [f"Restored {file}: {contents}."]
    if settings is None:
        lines.append(f"It holds no settings, so {layout.settings.name} is as it was.")
    if kept:
        lines.append(f"What it replaced is kept as {kept}.")
    lines.append("Load again any file that came after the backup, and forget again anyone forgotten since.")
    return "\n".join(lines)


def _unused_name(folder: Path, label: str) -> Path:
    stem = f"{label}-{now():%Y%m%d-%H%M%S}"
    names = (folder / f"{stem}{f'-{number}' if number > 1 else ''}.zip" for number in count(1))
    return next(name for name in names if not name.exists())


def _destination(target: Path) -> Path:
    if target.is_dir():
        return _unused_name(target, "backup")
    # A missing folder is not made: it may be on a disk that is not mounted.
    if target.suffix.lower() != ".zip" or not target.parent.is_dir():
        raise InputError(f"{target} is neither a folder that exists, nor a name in one that ends in .zip.")
    if target.exists() and not _is_backup(target):
        raise InputError(f"{target} exists and is not a backup, so it was left alone.")
    return target


def _is_backup(file: Path) -> bool:
    with suppress(BadZipFile), ZipFile(file) as archive:
        return Layout(file).database.name in archive.namelist()
    return False


def _pack(file: Path, members: list[Path]) -> None:
    with replacing(file) as draft:
        with ZipFile(draft, "w", ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            for member in members:
                archive.write(member, member.name)
        with ZipFile(draft) as archive:
            if archive.testzip():
                raise SurveillanceError(f"{file} did not read back as it was written. Check that disk.")


def _log_of(layout: Layout) -> Path:
    return layout.database.with_name(f"{layout.database.name}.wal")


def _keep_current(layout: Layout) -> Path | None:
    """Pack the store as it is. It may be damaged, which is why it is being replaced."""
    if _log_of(layout).exists() and layout.database.exists():
        with suppress(SurveillanceError, *DATABASE_ERRORS), opened(layout):
            pass  # folds the log into the file
    members = [file for file in (layout.database, _log_of(layout), layout.settings) if file.exists()]
    if not members:
        return None
    _pack(kept := _unused_name(layout.backups, "before-restore"), members)
    return kept


@contextmanager
def _unpacked(file: Path, layout: Layout) -> Iterator[tuple[Path, bytes | None]]:
    """The backup's database as a draft beside the store, and its settings."""
    with TemporaryDirectory(dir=layout.private, prefix=".restore.", suffix=".draft") as folder:
        database, settings = Path(folder) / layout.database.name, None
        try:
            with ExitStack() as stack, replacing(database) as draft, draft.open("wb") as unpacked:
                if is_zipfile(file):
                    archive = stack.enter_context(ZipFile(file))
                    shutil.copyfileobj(stack.enter_context(archive.open(database.name)), unpacked)
                    # Each member has a checksum, but its name has none, so a missing one is damage too.
                    settings = archive.read(layout.settings.name) if len(archive.namelist()) > 1 else None
                else:
                    shutil.copyfileobj(stack.enter_context(file.open("rb")), unpacked)
        except (BadZipFile, KeyError, EOFError, RuntimeError, zlib.error):
            raise _unsound(file) from None
        yield database, settings


def _is_sound(database: Path) -> bool:
    """Whether it is a site's database, and every row of it can be read. A newer format is refused."""
    try:
        with attach(database) as store:
            if format_version(store) == 0:
                return False
            for table in store.rows("operations/tables"):
                store.run("operations/read_through", table=table)
    except DATABASE_ERRORS:
        return False
    return True


def _contents(database: Path, file: Path) -> str:
    try:
        if not _is_sound(database):
            raise _unsound(file)
    except InputError:
        raise
    except SurveillanceError:
        raise InputError(
            f"{file} is from a newer version of surveillance. Upgrade first. Nothing was changed."
        ) from None
    with attach(database) as store:
        held = store.rows("operations/contents")[0]
    until = f", the last on {held.last_load:%Y-%m-%d at %H:%M} UTC" if held.loads else ""
    return f"{plural(held.runs, 'run')} and {plural(held.loads, 'load')}{until}"


def _unsound(file: Path) -> InputError:
    return InputError(f"{file} is damaged, or is not a backup of a site. Nothing was changed.")

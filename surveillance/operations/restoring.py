"""`restore`: putting a backup, or a bare database, in the store's place."""

import shutil
import zlib
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import BadZipFile, ZipFile, is_zipfile

import sqlalchemy as sa

from surveillance.core.errors import InputError, SurveillanceError
from surveillance.core.files import PRIVATE_FILE, replacing, write_atomically
from surveillance.core.layout import Layout
from surveillance.core.messages import Message, say, say_count
from surveillance.operations.backups import dated_name, pack
from surveillance.operations.new_site import create_inbox
from surveillance.operations.soundness import is_sound
from surveillance.store import DATABASE_ERRORS
from surveillance.store.access import locked, opened, publish, sweep
from surveillance.store.tables import loads, runs


@dataclass(frozen=True)
class Restored:
    """What a backup brought back."""

    file: Path
    runs: int
    loads: int
    last_load: datetime | None
    """In UTC."""
    had_settings: bool
    replaced: Path | None
    """A backup of what was there before, if anything was."""

    def __str__(self) -> str:
        lines = [self._contents()]
        if not self.had_settings:
            lines.append(say("It holds no settings, so surveillance.toml is as it was."))
        if self.replaced:
            lines.append(say("What it replaced is kept as {file}.", file=self.replaced))
        lines.append(say("Load again any file that came after the backup, and forget again anyone forgotten since."))
        return "\n".join(lines)

    def _contents(self) -> str:
        values = {
            "file": self.file,
            "runs": say_count("{count:whole} run", "{count:whole} runs", self.runs),
            "loads": say_count("{count:whole} load", "{count:whole} loads", self.loads),
        }
        if self.last_load is None:
            return say("Restored {file}: {runs} and {loads}.", **values)
        return say(
            "Restored {file}: {runs} and {loads}, the last on {at:%Y-%m-%d} at {at:%H:%M} UTC.",
            at=self.last_load,
            **values,
        )


def restore(layout: Layout, file: Path) -> Restored:
    """Nothing is changed until the backup is known to be sound."""
    if not file.is_file():
        raise InputError(Message("backup_missing", "There is no file {file}. Nothing was changed.", file=file))
    with locked(layout):
        sweep(layout)
        # Beside the store, so that it can take the store's place in one step.
        with TemporaryDirectory(dir=layout.private, prefix=".restore.", suffix=".draft") as folder:
            database = Path(folder) / layout.database.name
            settings = _unpack(file, database, layout)
            _require_sound(database, file)
            replaced = _back_up_as_it_is(layout)
            _log_of(layout).unlink(missing_ok=True)  # it would be replayed onto the restored file
            database.replace(layout.database)
        if settings is not None:
            write_atomically(layout.settings, settings)
        create_inbox(layout)
        with opened(layout) as store:  # upgrades an older format
            restored = Restored(
                file=file,
                runs=store.scalar(sa.select(sa.func.count(runs.c.run_id))) or 0,
                loads=store.scalar(sa.select(sa.func.count(loads.c.load_id))) or 0,
                last_load=store.scalar(sa.select(sa.func.max(loads.c.loaded_at))),
                had_settings=settings is not None,
                replaced=replaced,
            )
        publish(layout)
    return restored


def _unpack(file: Path, database: Path, layout: Layout) -> bytes | None:
    """Copy the backup's database to `database`. Gives its settings, if it has any."""
    with replacing(database, PRIVATE_FILE) as draft:
        if not is_zipfile(file):
            shutil.copyfile(file, draft)
            return None
        try:
            with ZipFile(file) as archive, archive.open(database.name) as packed, draft.open("wb") as unpacked:
                shutil.copyfileobj(packed, unpacked)
                if len(archive.namelist()) == 1:
                    return None
                # Each member has a checksum, but its name has none, so a missing one is damage too.
                return archive.read(layout.settings.name)
        except (BadZipFile, KeyError, EOFError, RuntimeError, zlib.error):
            raise _unsound(file) from None


def _require_sound(database: Path, file: Path) -> None:
    try:
        sound = is_sound(database)
    except SurveillanceError:
        raise InputError(
            Message(
                "backup_too_new",
                "{file} is from a newer version of surveillance. Upgrade first. Nothing was changed.",
                file=file,
            )
        ) from None
    if not sound:
        raise _unsound(file)


def _unsound(file: Path) -> InputError:
    return InputError(
        Message("backup_unsound", "{file} is damaged, or is not a backup of a site. Nothing was changed.", file=file)
    )


def _back_up_as_it_is(layout: Layout) -> Path | None:
    """Unchecked: the store may be damaged, which is why it is being replaced."""
    if _log_of(layout).exists() and layout.database.exists():
        with suppress(SurveillanceError, *DATABASE_ERRORS), opened(layout):
            pass  # folds the log into the file
    members = [file for file in (layout.database, _log_of(layout), layout.settings) if file.exists()]
    if not members:
        return None
    file = dated_name(layout.backups, "before-restore")
    pack(file, members)
    return file


def _log_of(layout: Layout) -> Path:
    """DuckDB's write-ahead log."""
    return layout.database.with_name(f"{layout.database.name}.wal")

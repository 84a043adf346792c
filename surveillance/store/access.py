"""Opening a site's database: one writer at a time, and a copy for everyone else."""

import errno
import logging
import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING

from filelock import BaseFileLock, FileLock, Timeout

from surveillance.core.errors import SurveillanceError
from surveillance.core.files import PRIVATE_FILE, remove, replacing, site_folders, touch, while_it_is_synced
from surveillance.core.layout import Layout
from surveillance.core.messages import Message, say
from surveillance.core.permissions import writing_for_the_group
from surveillance.store import damage
from surveillance.store.blocks import UnsoundError
from surveillance.store.connection import Store, attach, connect
from surveillance.store.disk import disk_faults_in_words
from surveillance.store.migrations import define_views, format_version, is_outdated, migrate
from surveillance.store.nights import current_as_of
from surveillance.store.opening import EMPTIED, damage_behind, opened, will_not_open
from surveillance.store.relations import DATABASE_ERRORS

if TYPE_CHECKING:
    from surveillance.settings import Settings

log = logging.getLogger(__name__)

PATIENCE_SECONDS = 600.0


def _lock(layout: Layout) -> BaseFileLock:
    site_folders(layout)
    return FileLock(touch(layout.lock), mode=PRIVATE_FILE, is_singleton=True)


@contextmanager
def locked(layout: Layout) -> Iterator[None]:
    """Be the site's only writer. The system drops the lock of a process that is killed."""
    lock = _lock(layout)
    try:
        lock.acquire(timeout=0)
    except Timeout:
        log.warning("%s", say("Another load or run is using this site. Waiting for it to finish."))
        try:
            lock.acquire(timeout=PATIENCE_SECONDS)
        except Timeout:
            raise SurveillanceError(
                Message(
                    "site_in_use",
                    "Another load or run has been using {site} for over {minutes:g} minutes. "
                    "Try again when it has finished. Nothing was changed.",
                    site=layout.root,
                    minutes=PATIENCE_SECONDS / 60,
                )
            ) from None
    try:
        with writing_for_the_group():
            yield
    finally:
        lock.release()


@contextmanager
def writing(layout: Layout, settings: "Settings") -> Iterator[Store]:
    """The store, up to date and ours alone. If all goes well, the analysts' copy is published after."""
    with locked(layout):
        sweep(layout)
        with opened(layout) as store:
            yield store
            prepare_for_analysts(store, settings)
        publish(layout)


def prepare_for_analysts(store: Store, settings: "Settings") -> None:
    """Bring the views, and the tables that carry settings to them, up to date."""
    from surveillance.store.snapshot import everything_stored, records_for_views, settings_tables

    records = everything_stored(store, settings, current_as_of(store, settings))
    with store.transaction():
        define_views(store, records_for_views(store, settings))
        for name, rows in settings_tables(records).items():
            store.table(name).make_equal(rows)


@contextmanager
def reading_without_waiting(layout: Layout, *, checked: bool = False) -> Iterator[tuple[Store | None, bool]]:
    """Read without waiting or writing. Gives the store and True; or, beside a writer, the copy and False.

    Either is None if it is of an older format, and so is a copy that will not open.
    Checked, the store is read through first.
    """
    with disk_faults_in_words(), ExitStack() as stack:
        if not layout.database.exists():
            damage.require_unused(layout)
            yield stack.enter_context(scratch()), True
            return
        damage.require_unmarked(layout)
        idle, store = False, None
        with suppress(OSError):  # the lock is taken, or this user may only read
            stack.enter_context(_lock(layout).acquire(timeout=0))
            idle = True
        if idle and checked:
            try:
                damage.require_sound(layout, layout.database)
            except UnsoundError as unsound:
                raise damage.damaged(layout, unsound.fault) from None
        try:
            store = stack.enter_context(attach(layout.database if idle else layout.analysts_copy))
        except DATABASE_ERRORS as failure:
            if idle:
                fault = damage_behind(layout, failure)
                raise (damage.damaged(layout, fault) if fault else will_not_open(layout, failure)) from failure
        if idle and store and not format_version(store):
            raise damage.damaged(layout, EMPTIED)
        yield (None if store is None or is_outdated(store) else store), idle


@contextmanager
def scratch() -> Iterator[Store]:
    """An empty store in memory, for work on a file with no site."""
    with connect(None) as store:
        migrate(store)
        yield store


def sweep(layout: Layout) -> None:
    """Under the lock, delete what killed writers left. Drafts are as large as the store, and as confidential."""
    drafts = [
        *layout.root.glob(f".{layout.analysts_copy.name}.*.draft"),
        *layout.private.glob(".*.draft*"),
        *layout.backups.glob(".*.draft*"),
        *layout.private.glob(f"{layout.database.name}.tmp"),
        *layout.private.glob("intake/*"),
        *layout.private.glob("intake"),
    ]
    for draft in drafts:
        with suppress(OSError):
            remove(draft)


def publish(layout: Layout) -> bool:
    """Replace the analysts' copy if we can, and warn if we cannot."""
    try:
        replace_copy(layout)
    except OSError as failure:
        old = {"copy": layout.analysts_copy, "cause": failure.strerror}
        log.warning("%s", say("The store is up to date, but {copy} is still the old copy: {cause}.", **old))
        return False
    return True


def replace_copy(layout: Layout) -> None:
    """Replace the analysts' copy with one that has been read through.

    The store must be closed: copying an open file would drop its lock.
    """
    copy = layout.analysts_copy
    with replacing(copy, mode=0o440) as draft:
        shutil.copyfile(layout.database, draft)
        with while_it_is_synced(draft):
            is_sound = damage.is_sound(layout, draft)
        if not is_sound:
            damage.check_and_seal(layout)
            raise OSError(errno.EIO, os.strerror(errno.EIO), str(copy))  # the store is sound, so the copying failed
        # A log left by an analyst who wrote to the old copy would be replayed onto the new one.
        copy.with_name(f"{copy.name}.wal").unlink(missing_ok=True)
        if os.name == "nt" and copy.exists():
            copy.chmod(0o640)  # Windows will not replace a read-only file

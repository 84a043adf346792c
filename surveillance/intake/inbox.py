"""The inbox: each file is loaded and moved aside, or set aside with its reasons.

A file is moved only after its load has committed, and the load keeps a receipt for it. So a night that is killed
between the two finds the receipt next time, and only moves the file.
"""

from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path

from surveillance.core.errors import InputError
from surveillance.core.files import write_atomically
from surveillance.core.layout import KINDS, Layout
from surveillance.core.messages import Message
from surveillance.intake import aside
from surveillance.intake.arrivals import Signature, is_unfinished, settled, signature
from surveillance.intake.feeds import feed_of
from surveillance.intake.formats import name_of
from surveillance.intake.kinds import kind_named
from surveillance.intake.loading import load_files
from surveillance.intake.refusal import RefusedError
from surveillance.settings import Settings
from surveillance.store import Store

SETTLE_SECONDS = 2.0
PATIENCE_SECONDS = 10.0

_MEMO_SUFFIXES = (".dbt", ".fpt")
_STILL_COPYING = "It is still being copied, so it was left for the next run."


@dataclass(frozen=True)
class InboxOutcome:
    file: str
    kind: str
    rows: int  # loaded
    problem: Message | str | None = None  # holds no record's values, so it may be logged and mailed


class _ChangedError(Exception):
    """The file was written to while it was read."""


def load_inbox(store: Store, layout: Layout, settings: Settings) -> list[InboxOutcome]:
    """Load the oldest file first, so that a later one corrects it."""
    waiting = {path: kind for kind in KINDS for path in _entries(layout.inbox / kind) if path.is_file()}
    waiting = {path: kind for path, kind in waiting.items() if path.suffix.lower() not in _MEMO_SUFFIXES}
    ready = settled(list(waiting), SETTLE_SECONDS, PATIENCE_SECONDS)
    outcomes = [
        _take(store, layout, settings, path, waiting[path], ready[path])
        for path in sorted(ready, key=lambda path: (ready[path][0], path.name))
    ]
    outcomes += [
        InboxOutcome(name_of(path), kind, 0, _STILL_COPYING)
        for path, kind in waiting.items()
        if path not in ready and path.exists()
    ]
    return outcomes + _misplaced(layout)


def rejected_files(layout: Layout) -> list[InboxOutcome]:
    """The files that were set aside, and that nobody has yet corrected or removed."""
    return [
        InboxOutcome(path.name, kind, 0, reasons.read_text(encoding="utf-8", errors="replace").partition("\n")[0])
        for kind in KINDS
        for path in _entries(layout.inbox / aside.REJECTED / kind)
        if (reasons := _reasons_for(path)).is_file()
    ]


def files_of_bad_rows(layout: Layout) -> list[InboxOutcome]:
    """The files of rows that a load skipped, and that nobody has yet corrected or removed."""
    problem = Message("bad_rows_waiting", "These rows were skipped. Correct them and load the file, or remove it.")
    return [
        InboxOutcome(path.name, kind, 0, problem)
        for kind in KINDS
        for path in _entries(layout.inbox / aside.REJECTED / kind)
        if path.name.endswith(aside.BAD_ROWS) and not _reasons_for(path).is_file()
    ]


def _take(store: Store, layout: Layout, settings: Settings, path: Path, kind: str, seen: Signature) -> InboxOutcome:
    name = name_of(path)
    try:
        return _load_or_reject(store, layout, settings, path, kind, seen)
    except _ChangedError:
        problem = _STILL_COPYING
    except OSError as failure:
        problem = f"It is still in the inbox: {failure.strerror or type(failure).__name__}."
    except Exception as failure:
        # Perhaps no fault of the file's. The error's own words may quote a record, so only its type is told.
        cause = type(getattr(failure, "orig", failure)).__name__
        problem = f"Loading failed ({cause}), so it was left for the next run. Load it by hand to see why."
    return InboxOutcome(name, kind, 0, problem)


def _load_or_reject(
    store: Store, layout: Layout, settings: Settings, path: Path, kind: str, seen: Signature
) -> InboxOutcome:
    name, problem = name_of(path), None

    def require_unchanged() -> None:
        if signature(path) != seen:
            raise _ChangedError

    # The time of the last rename is in it, so a file that is moved back to the inbox is loaded again.
    receipt = sha256(repr((kind, name, seen, path.stat().st_ctime_ns)).encode()).hexdigest()
    if not (loaded := store.rows("intake/load_of_receipt", receipt=receipt)):
        try:
            feed = feed_of(settings, kind, name, None, {})
            load_files(
                store, layout, settings, kind_named(kind), [(path, feed)], receipt=receipt, once_read=require_unchanged
            )
        except RefusedError as refusal:
            require_unchanged()
            return _reject(layout, path, kind, refusal)
        except InputError as fault:  # in the feed's settings, or the file's permissions
            return InboxOutcome(name, kind, 0, f"It was left in the inbox. {fault}")
        loaded = store.rows("intake/load_of_receipt", receipt=receipt)

    ((rows, skipped),) = loaded
    if skipped:
        problem = f"Bad rows were skipped ({skipped:,}). They are in inbox/{aside.REJECTED}/{kind}, with their reasons."
    if signature(path) == seen:  # or else a newer file has taken its name, and waits for the next run
        _move(path, aside.free_place(layout, aside.LOADED, kind, name))
    return InboxOutcome(name, kind, rows - skipped, problem)


def _reject(layout: Layout, path: Path, kind: str, refusal: RefusedError) -> InboxOutcome:
    place = aside.free_place(layout, aside.REJECTED, kind, name_of(path))
    cause = refusal.summary[0].upper() + refusal.summary[1:]
    problem = f"Not loaded. {cause} The file and the reasons are in inbox/{aside.REJECTED}/{kind}."
    advice = f"Correct the file, or save the flags in a [[feed]] in surveillance.toml. Then move it to inbox/{kind}."
    write_atomically(_reasons_for(place), f"{problem}\n\n{refusal}\n\n{advice}\n")
    _move(path, place)
    return InboxOutcome(name_of(path), kind, 0, problem)


def _move(path: Path, place: Path) -> None:
    path.rename(place)
    if path.suffix.lower() == ".dbf":
        for memo in _entries(path.parent):
            if memo.stem == path.stem and memo.suffix.lower() in _MEMO_SUFFIXES:
                memo.rename(place.with_suffix(memo.suffix))


def _misplaced(layout: Layout) -> list[InboxOutcome]:
    """Files that no run would ever load must not lie there unnoticed."""
    folders = [path for path in _entries(layout.inbox) if path.name not in (*KINDS, aside.LOADED, aside.REJECTED)]
    folders += [path for kind in KINDS for path in _entries(layout.inbox / kind) if path.is_dir()]
    problem = f"Not loaded. Put files straight in the inbox's folder for their kind: {', '.join(KINDS)}."
    return [
        InboxOutcome(name_of(path), "inbox", 0, problem)
        for path in folders
        if (_entries(path) if path.is_dir() else not path.name.lower().startswith("readme"))
    ]


def _entries(folder: Path) -> list[Path]:
    return sorted(path for path in folder.iterdir() if not is_unfinished(path)) if folder.is_dir() else []


def _reasons_for(path: Path) -> Path:
    return path.with_name(path.name + aside.REASONS)

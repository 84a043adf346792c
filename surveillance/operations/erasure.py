"""What `forget` erased, and the site's files that may hold the same ids."""

from dataclasses import dataclass
from pathlib import Path

from surveillance.core.layout import Layout
from surveillance.core.messages import say, say_count

_PLAIN_TEXT = (".csv", ".tsv", ".txt")

# An id with one of these is not written as it is spelt.
_ESCAPED_IN_CSV = '"'
_ESCAPED_IN_ERRORS = "\"'\\"


@dataclass(frozen=True)
class Erasure:
    """What was erased, or in a dry run would be, and where copies may remain."""

    dry_run: bool
    rows: dict[str, int]
    """By kind of record, replaced versions included."""
    notes: int
    error_files: tuple[Path, ...]
    notes_left_on: tuple[int, ...]
    """The alerts that still have a note that mentions an id."""
    files_left: tuple[Path, ...]
    """The backups and inbox files that may still hold the records."""

    def __str__(self) -> str:
        lines = [self._erased()]
        if self.notes_left_on:
            lines.append(
                say(
                    "A note on alert {alerts:and} mentions an id of theirs. Pass --notes to erase such notes.",
                    alerts=self.notes_left_on,
                )
            )
        if self.files_left:
            lines.append(say("These files may still hold the records. Delete or edit them:"))
            lines += [f"  {file}" for file in self.files_left]
        lines.append(
            say("So may backups and exports kept elsewhere. A file that brings the records again will load them again.")
        )
        return "\n".join(lines)

    def _erased(self) -> str:
        parts = [
            say_count("{count:whole} row of {kind}", "{count:whole} rows of {kind}", rows, kind=kind)
            for kind, rows in self.rows.items()
        ]
        if self.notes:
            parts.append(say_count("{count:whole} note on alerts", "{count:whole} notes on alerts", self.notes))
        if self.error_files:
            files = len(self.error_files)
            parts.append(
                say_count("{count:whole} file in .store/errors", "{count:whole} files in .store/errors", files)
            )
        if self.dry_run:
            return say("Would erase {parts:and}, counting replaced versions.", parts=parts)
        return say("Erased {parts:and}, counting replaced versions.", parts=parts)


def error_files_quoting(layout: Layout, ids: list[str]) -> list[Path]:
    return [file for file in _files_in(layout.errors) if _may_hold(file, ids, _ESCAPED_IN_ERRORS)]


def other_files_holding(layout: Layout, ids: list[str]) -> list[Path]:
    in_inbox = [file for file in _files_in(layout.inbox) if _may_hold(file, ids, _ESCAPED_IN_CSV)]
    return [*_files_in(layout.backups), *in_inbox]


def _files_in(folder: Path) -> list[Path]:
    return sorted(path for path in folder.rglob("*") if path.is_file())


def _may_hold(file: Path, ids: list[str], escaped: str) -> bool:
    """Only plain text can be cleared by searching it: other formats are compressed, or keep an id as a number."""
    can_be_found = all(each.isascii() and set(each).isdisjoint(escaped) for each in ids)
    if file.suffix.lower() not in _PLAIN_TEXT or not can_be_found:
        return True
    try:
        content = file.read_bytes().replace(b"\0", b"")  # UTF-16 too
    except OSError:
        return True
    return any(each.encode() in content for each in ids)

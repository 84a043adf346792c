"""What a load did."""

from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class LoadReport:
    """What loading one file did, or in a dry run would do. Printed, it says so in words."""

    load_id: int | None  # None for a dry run
    kind: str
    feed: str
    source: str
    read: int = 0
    added: int = 0
    replaced: int = 0
    unchanged: int = 0
    removed: int = 0
    skipped: int = 0
    skipped_to: Path | None = None
    columns: dict[str, str] = field(default_factory=dict)  # how each field was read
    notes: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        others = ("replaced", "unchanged", "removed", "skipped")
        changes = [
            f"{self.added:,} added",
            *(f"{getattr(self, name):,} {name}" for name in others if getattr(self, name)),
        ]
        feed = "" if self.feed == self.kind else f", feed {self.feed}"
        outcome = "Dry run: nothing was changed." if self.load_id is None else f"This is load {self.load_id}."
        width = max(map(len, self.columns), default=0)
        lines = [f"{self.source} ({self.kind}{feed}): {', '.join(changes)}. {outcome}"]
        lines += [f"  {name:<{width}}  {reading}" for name, reading in self.columns.items()]
        lines += [f"  {note}" for note in self.notes]
        if self.skipped_to:
            lines.append(f"  The bad rows and their reasons are in {self.skipped_to}.")
        return "\n".join(lines)

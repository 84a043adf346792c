"""Checked counts on their way to being settled, and what there is to say of them."""

from dataclasses import dataclass, field
from typing import Any

from surveillance.core.messages import Message
from surveillance.intake.doubts import Doubt
from surveillance.intake.formats import ReadContext
from surveillance.intake.shape.shaping import Shaped
from surveillance.store import Relation, Table


@dataclass
class Counts:
    """Each step of settling.py puts its own result in `rows`."""

    context: ReadContext
    shaped: Shaped
    rows: Relation  # _entry and `columns`
    columns: list[str]
    strata: list[str]
    stored: Table | None  # the site's counts, if there is a site
    notes: list[Message] = field(default_factory=list)
    doubts: list[Doubt] = field(default_factory=list)
    total_areas: list[str] = field(default_factory=list)  # the file's names for sums of areas
    has_total_strata: bool = False

    @property
    def is_dated(self) -> bool:
        """Counts for a test of clusters in space need not be."""
        return "period_start" in self.columns

    @property
    def dates(self) -> list[str]:
        return ["period_start"] if self.is_dated else []

    @property
    def place(self) -> list[str]:
        """What the strata of a count have in common, but for its dates."""
        return [name for name in ("condition", "area", "period") if name in self.columns]

    @property
    def series(self) -> list[str]:
        return [*self.place, *self.strata]

    def select(self, step: str, /, **values: Any) -> Relation:
        return self.context.store.select(f"intake/counts/{step}", counts=self, **values)

    def take(self, rows: Relation, *, adding: tuple[str, ...] = ()) -> None:
        self.rows = self.context.workspace.keep(rows, "counts")
        self.columns = [*self.columns, *(name for name in adding if name not in self.columns)]

    def header_of(self, column: str) -> str:
        """As a flag would name it."""
        position = (self.shaped.columns.fields | self.shaped.other_positions).get(column)
        if position is None:
            return column
        return self.shaped.columns.headers[position] or column

"""What the columns that no field has claimed hold: figures or words."""

import re
from dataclasses import dataclass

from surveillance.intake.columns.hints import hints_at
from surveillance.intake.convert import missing
from surveillance.intake.counts import words
from surveillance.intake.formats import RawTable
from surveillance.settings.names import column_name
from surveillance.store import Store

_MOST_EXAMPLES = 12


@dataclass(frozen=True)
class SpareColumn:
    position: int
    header: str
    values: int  # the distinct ones, less blanks and withheld counts
    numbers: int  # of those, with the ranges
    fractions: int  # of those
    examples: list[str]  # the first few

    @property
    def name(self) -> str:
        """By which a flag can name it."""
        return self.header or f"column_{self.position + 1}"

    def is_called(self, name: str) -> bool:
        return name == self.header or column_name(name) == column_name(self.name)

    @property
    def is_text(self) -> bool:
        return self.values > 0 and not self.numbers

    @property
    def has_fractions(self) -> bool:
        """More than a slip or two."""
        return self.fractions > self.numbers / 2

    @property
    def may_be_counts(self) -> bool:
        return self.numbers > self.values / 2 and not self.has_fractions and not words.names_a_code(self.header)

    @property
    def looks_like_years(self) -> bool:
        return bool(self.examples) and all(re.fullmatch(r"(19|20)\d\d", example) for example in self.examples)

    @property
    def looks_like_areas(self) -> bool:
        return self.is_text and hints_at(self.header, "area")


def survey(store: Store, raw: RawTable, positions: list[int]) -> list[SpareColumn]:
    if not positions:
        return []
    found = store.select(
        "intake/counts/spare_columns",
        raw=raw.rows,
        positions=positions,
        headers=[raw.headers[position] for position in positions],
        missing=(*missing.IN_VALUES, *missing.WITHHELD),
        most=_MOST_EXAMPLES,
    )
    return found.rows(SpareColumn)

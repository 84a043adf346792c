"""A file's first rows, which show what its columns hold. Looking at them costs the same whatever its size."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

from surveillance.intake.convert import missing
from surveillance.intake.convert.dates import day_of, names_a_period, plain
from surveillance.intake.formats import RawTable
from surveillance.store import Store

_MOST_ROWS = 1_000
_MOST_CELLS = 100_000
_MOST_VALUES_TRIED = 25
_SHARE_THAT_SHOWS = 0.8
_COUNT = re.compile(r"[<>-]?\d+(\.0+)?|\d{1,3}([,. ]\d{3})+")


@dataclass
class Sample:
    store: Store
    raw: RawTable

    @cached_property
    def rows(self) -> list[list[str]]:
        width = len(self.raw.headers)
        most = min(_MOST_ROWS, _MOST_CELLS // width)
        rows: list[list[str]] = self.store.select(
            "intake/shape/first_rows", raw=self.raw.rows, width=width, rows=most
        ).values()
        return rows

    def values(self, position: int) -> list[str]:
        """A column's distinct values, less the missing ones, in the order of first use."""
        if position >= len(self.raw.headers):  # a computed column
            return []
        cells = dict.fromkeys(row[position].strip() for row in self.rows)
        return [cell for cell in cells if cell.lower() not in missing.IN_VALUES]

    def holds_days(self, position: int) -> bool:
        return self._mostly(position, day_of)

    def holds_periods(self, position: int) -> bool:
        """Days, weeks, months or years."""
        return self._mostly(position, lambda value: day_of(value) or names_a_period(value))

    def holds_counts(self, position: int) -> bool:
        return self._mostly(position, lambda value: _COUNT.fullmatch(plain(value)))

    def _mostly(self, position: int, fits: Callable[[str], object]) -> bool:
        values = self.values(position)[:_MOST_VALUES_TRIED]
        fitting = [value for value in values if fits(value)]
        return bool(values) and len(fitting) >= _SHARE_THAT_SHOWS * len(values)

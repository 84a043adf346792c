"""A file's columns, and the field that each is read as."""

import re
from dataclasses import dataclass, field

from surveillance.core.messages import Message
from surveillance.intake.columns.sample import Sample
from surveillance.settings.names import column_name
from surveillance.store.statements import identifier

# The columns that --skip-bad adds. They are passed over, so that its file can be corrected and loaded.
REJECTION_COLUMNS = ("rejected_row", "rejected_reason")


@dataclass
class Columns:
    headers: list[str]  # the file's own, and then a name for each column that has been computed
    sample: Sample
    fields: dict[str, int] = field(default_factory=dict)  # the position of each field's column, and of a date's parts
    constants: dict[str, str] = field(default_factory=dict)  # from --set, or from the title
    dating: tuple[str, ...] = ()  # the field or parts that give the kind's date
    named_by_flags: set[str] = field(default_factory=set)
    declined: set[str] = field(default_factory=set)  # the fields of `--map FIELD=`
    marks: dict[str, int] = field(default_factory=dict)  # computed columns that are kept as text
    spent: set[int] = field(default_factory=set)  # the file's columns that a computed one stands for
    origins: dict[str, Message] = field(default_factory=dict)  # of the fields that no flag or column gives outright
    orders_proven: set[bool] = field(default_factory=set)  # of day and month, before any row was dropped
    kept: dict[int, str] = field(default_factory=dict)  # the names of those that are kept as text, once that is known

    @property
    def own_headers(self) -> list[str]:
        return self.sample.raw.headers

    def has(self, field: str) -> bool:
        return field in self.fields or field in self.constants

    def header_of(self, field: str) -> str:
        """Empty unless the field is read from one of the file's own columns."""
        position = self.fields.get(field, len(self.own_headers))
        return self.own_headers[position] if position < len(self.own_headers) else ""

    def name_of(self, position: int) -> str:
        """By which a flag can name the column."""
        return self.headers[position] or kept_as("", position)

    def name_in_sql(self, position: int) -> str:
        """By which --compute can name the column."""
        name = self.name_of(position)
        keywords = self.sample.store.select("intake/compute/keywords").values()
        if re.fullmatch(r"[A-Za-z]\w*", name) and name.lower() not in keywords:
            return name
        return identifier(name)

    def unclaimed(self) -> list[int]:
        claimed = {*self.fields.values(), *self.spent}
        return [
            position
            for position, header in enumerate(self.own_headers)
            if position not in claimed and header not in REJECTION_COLUMNS
        ]


def positions_named(name: str, headers: list[str]) -> list[int]:
    """Those spelt just so, or else those that differ only in case, accents and punctuation."""
    exact = [position for position, header in enumerate(headers) if header == name]
    return exact or [
        position for position, header in enumerate(headers) if kept_as(header, position) == column_name(name)
    ]


def kept_as(header: str, position: int) -> str:
    return column_name(header) or f"column_{position + 1}"

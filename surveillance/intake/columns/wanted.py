"""What a file should hold. That tells its header from title rows, and the right sheet from the others."""

from collections.abc import Sequence
from dataclasses import dataclass

from surveillance.core.errors import InputError, nearest
from surveillance.core.messages import Message
from surveillance.intake.columns.synonyms import fields_named, fields_named_otherwise
from surveillance.intake.kinds import Kind
from surveillance.intake.refusal import quoted
from surveillance.settings.feed import Reading
from surveillance.settings.names import column_name

_MOST_CELLS_LOOKED_UP = 200


@dataclass(frozen=True)
class Wanted:
    kinds: tuple[Kind, ...]
    reading: Reading

    def __post_init__(self) -> None:
        flags = {"--map": self.reading.map, "--set": self.reading.set, "--compute": self.reading.compute}
        given_by: dict[str, str] = {}
        for flag, fields in flags.items():
            for field in fields:
                self._require_field(flag, field)
                if given_by.setdefault(field, flag) != flag:
                    raise InputError(
                        Message(
                            "field_given_twice",
                            "{field} is given by both {one} and {other}. Keep one.",
                            field=field,
                            one=given_by[field],
                            other=flag,
                        )
                    )

    def _require_field(self, flag: str, field: str) -> None:
        known = list(dict.fromkeys(name for kind in self.kinds for name in kind.fields + kind.parts))
        if field in known:
            return
        hint = nearest(field, known) or Message("known_fields", " The fields are: {fields:commas}.", fields=known)
        raise InputError(
            Message(
                "no_such_field",
                "{flag}: {kind} have no field {field}.{hint}",
                flag=flag,
                kind=self.kinds[0].name,
                field=quoted(field),
                hint=hint,
            )
        )

    def fields_in(self, cells: Sequence[str]) -> set[str]:
        """The fields that this row would name, were it the header."""
        found: set[str] = set()
        for cell in cells[:_MOST_CELLS_LOOKED_UP]:
            for kind in self.kinds:
                found.update(fields_named(cell, kind))
        if self.reading.map:
            names = {column_name(cell) for cell in cells}
            found.update(field for field, column in self.reading.map.items() if column and column_name(column) in names)
        return found

    def rarer_fields_in(self, cells: Sequence[str]) -> set[str]:
        """Those that it would name by their rarer names."""
        found: set[str] = set()
        for cell in cells[:_MOST_CELLS_LOOKED_UP]:
            for kind in self.kinds:
                found.update(fields_named_otherwise(cell, kind))
        return found

    def met_by(self, cells: Sequence[str]) -> bool:
        """Whether a table with this header could be the one."""
        found = self.fields_in([cell.strip() for cell in cells]) | {*self.reading.set, *self.reading.compute}
        for kind in self.kinds:
            needed = set(kind.required) - {"observed"}  # a wide table has no such column
            if any(found.issuperset(way) for way in kind.datings):
                needed -= {kind.dated_by}
            if needed <= found:
                return True
        return False

    def kind_of(self, headers: Sequence[str]) -> Kind:
        """Of several kinds, counts if a column holds them or a flag says so, and otherwise the first."""
        for kind in self.kinds:
            has_counts = "observed" in self.fields_in(headers) | self.reading.compute.keys()
            if kind.name == "counts" and (has_counts or self.reading.flags_of_counts):
                return kind
        return self.kinds[0]

"""Which column of a file holds which field."""

from collections.abc import Sequence
from dataclasses import dataclass

from surveillance.core.errors import InputError, nearest
from surveillance.intake import limits
from surveillance.intake.kinds import COORDINATES, Kind
from surveillance.intake.refusal import RefusedError, explained, listed, quoted
from surveillance.intake.synonyms import fields_named
from surveillance.settings.feed import Reading, column_name

# The columns that --skip-bad adds. They are passed over, so that its file can be corrected and loaded.
REJECTION_COLUMNS = ("rejected_row", "rejected_reason")

_KEPT_BY_THE_STORE = {"feed", "load_id", "replaced_by", "replaced_at", "rowid", "absent_is_zero", "period_end"}

_OTHER_DATINGS = {
    "cases": ("year month day", "year week"),
    "counts": (
        "period_end",
        "year month day",
        "year week",
        "year four_week",
        "year month",
        "week",
        "month",
        "day",
        "year",
    ),
}


@dataclass(frozen=True)
class Wanted:
    """What a file is expected to hold. It tells the header from title rows, and the right sheet from the others."""

    kinds: tuple[Kind, ...]
    reading: Reading

    def __post_init__(self) -> None:
        known = [field for kind in self.kinds for field in kind.fields + kind.parts]
        for flag, fields in (("--map", self.reading.map), ("--set", self.reading.set)):
            for field in fields:
                if field not in known:
                    hint = nearest(field, known) or f" The fields are: {', '.join(dict.fromkeys(known))}."
                    raise InputError(f"{flag}: {self.kinds[0].name} have no field {quoted(field)}.{hint}")
        if both := self.reading.map.keys() & self.reading.set.keys():
            raise InputError(f"{min(both)} is given by both --map and --set. Keep one.")

    def fields_in(self, cells: Sequence[str]) -> set[str]:
        """The fields that this row would name, were it the header."""
        names = {column_name(cell) for cell in cells} if self.reading.map else set()
        mapped = {field for field, column in self.reading.map.items() if column and column_name(column) in names}
        return mapped | {field for cell in cells[:200] for kind in self.kinds for field in fields_named(cell, kind)}

    def header_among(self, rows: Sequence[Sequence[str]]) -> int:
        return max(range(len(rows)), key=lambda index: self.fitness(rows[index]))

    def fitness(self, cells: Sequence[str]) -> tuple[int, int]:
        filled = [cell.strip() for cell in cells if cell.strip()]
        return len(self.fields_in(filled)), len(filled)

    def met_by(self, cells: Sequence[str]) -> bool:
        """Whether a table with this header could be the one."""
        found = self.fields_in([cell.strip() for cell in cells]) | self.reading.set.keys()
        return any(
            set(kind.required) - {"observed"} <= found | {kind.dated_by for way in _datings(kind) if found >= set(way)}
            for kind in self.kinds
        )

    def kind_of(self, headers: Sequence[str]) -> Kind:
        """Of several kinds, counts if a column holds them, and otherwise the first."""
        counted = "observed" in self.fields_in(headers)
        return next((kind for kind in self.kinds if counted and kind.name == "counts"), self.kinds[0])


@dataclass
class Columns:
    headers: list[str]
    fields: dict[str, int]  # fields, and the parts of a date, by the column's position
    constants: dict[str, str]
    dating: tuple[str, ...]  # the field or parts that give the kind's date

    def has(self, field: str) -> bool:
        return field in self.fields or field in self.constants

    def unclaimed(self) -> list[int]:
        return [
            index
            for index, header in enumerate(self.headers)
            if index not in self.fields.values() and header not in REJECTION_COLUMNS
        ]


def match_columns(source: str, headers: list[str], kind: Kind, reading: Reading) -> Columns:
    fields = kind.fields + kind.parts
    columns = Columns(headers, {}, {field: value for field, value in reading.set.items() if field in fields}, ())
    for field, header in reading.map.items():
        if header and field in fields:
            columns.fields[field] = _position(source, headers, field, header)

    open_fields = [field for field in fields if field not in reading.map and field not in reading.set]
    rivals = _claim(columns, kind, open_fields)
    may_be_wide = kind.name == "counts" and not columns.has("observed")
    if may_be_wide and "week" in open_fields and "week" in columns.fields and headers[columns.fields["week"]] == "SE":
        del columns.fields["week"]  # as likely Sweden, Sergipe or the south-east as semana epidemiológica
    _choose_dating(columns, kind, reading)
    for pair in COORDINATES:
        lone = [field for field in pair if columns.has(field)]
        if len(lone) == 1 and lone[0] in open_fields:
            del columns.fields[lone[0]]
    for field, indexes in rivals.items():
        if field in columns.fields:
            names = [headers[index] for index in indexes]
            raise RefusedError(
                source, f"the columns {listed(names)} could each be {field}. Choose one with --map {field}=COLUMN."
            )
    return columns


def _position(source: str, headers: list[str], field: str, header: str) -> int:
    exact = [index for index, name in enumerate(headers) if name == header]
    found = exact or [index for index, name in enumerate(headers) if _kept_as(name, index) == column_name(header)]
    if len(found) != 1:
        summary = f"there is {'more than one' if found else 'no'} column {quoted(header)} to read {field} from."
        raise explained(source, summary, f"{nearest(header, headers).strip()} {columns_seen(headers)}".strip())
    return found[0]


def _claim(columns: Columns, kind: Kind, fields: list[str]) -> dict[str, list[int]]:
    """Give each field its best-named column. Returns the fields for which several were as good."""
    claims: dict[tuple[float, int], list[int]] = {}
    for index in columns.unclaimed():
        for field, rank in fields_named(columns.headers[index], kind).items():
            if field in fields:
                claims.setdefault((rank, fields.index(field)), []).append(index)
    rivals = {}
    for (_, order), indexes in sorted(claims.items()):
        free = [index for index in indexes if index not in columns.fields.values()]
        if free and fields[order] not in columns.fields:
            columns.fields[fields[order]] = free[0]
            if len(free) > 1:
                rivals[fields[order]] = free
    return rivals


def _datings(kind: Kind) -> list[tuple[str, ...]]:
    """The ways to give a row's date, the best first."""
    return [tuple(way.split()) for way in (kind.dated_by, *_OTHER_DATINGS.get(kind.name, ())) if way]


def _choose_dating(columns: Columns, kind: Kind, reading: Reading) -> None:
    """Keep the best way to date a row, and release the columns of the others."""
    if kind.dated_by is None:
        return
    ways = _datings(kind)
    possible = [way for way in ways if all(map(columns.has, way))]
    if not possible and "period" in columns.fields:  # a column "period" that holds 2024-01, 2024-02...
        columns.fields[kind.dated_by] = columns.fields.pop("period")
        possible = ways[:1]
    columns.dating = max(possible, key=lambda way: sum(part in reading.map for part in way), default=())
    for part in {kind.dated_by, *kind.parts} - set(columns.dating):
        columns.fields.pop(part, None)
        columns.constants.pop(part, None)


def require_fields(source: str, columns: Columns, kind: Kind) -> None:
    missing = [
        field for field in kind.required if not (columns.has(field) or (field == kind.dated_by and columns.dating))
    ]
    if missing:
        flags = " ".join(f"--map {field}=COLUMN" for field in missing)
        constant = next((field for field in missing if field in ("condition", "exposure", "area", "year")), None)
        advice = f"Pass {flags}" + (f", or --set {constant}=VALUE if all rows share one." if constant else ".")
        raise explained(source, f"no column holds {' or '.join(missing)}. {advice}", columns_seen(columns.headers))


def other_columns(source: str, columns: Columns, indexes: list[int], kind: Kind) -> dict[str, int]:
    """The names under which the file's other columns are kept."""
    if len(indexes) > limits.OTHER_COLUMNS:
        raise RefusedError(
            source, f"the file has {len(indexes):,} other columns to keep, and the limit is {limits.OTHER_COLUMNS:,}."
        )
    reserved = {*kind.fields, *columns.dating, *_KEPT_BY_THE_STORE}
    others: dict[str, int] = {}
    for index in indexes:
        stem = _kept_as(columns.headers[index], index)
        name = stem = f"{stem}_in_file" if stem in reserved else stem
        copies = 1
        while name in others:
            copies += 1
            name = f"{stem}_{copies}"
        others[name] = index
    return others


def columns_seen(headers: list[str]) -> str:
    return f"Its columns are {listed([header or _kept_as(header, index) for index, header in enumerate(headers)])}."


def _kept_as(header: str, index: int) -> str:
    return column_name(header) or f"column_{index + 1}"

"""Which column of a file holds which field."""

from dataclasses import dataclass

from surveillance.core.errors import nearest
from surveillance.core.messages import Message
from surveillance.intake import limits
from surveillance.intake.kinds import COORDINATES, Kind
from surveillance.intake.refusal import RefusedError, about, explained, quoted, quoted_list
from surveillance.intake.synonyms import fields_named
from surveillance.settings.feed import Reading
from surveillance.settings.names import column_name

# The columns that --skip-bad adds. They are passed over, so that its file can be corrected and loaded.
REJECTION_COLUMNS = ("rejected_row", "rejected_reason")

_KEPT_BY_THE_STORE = {
    "feed",
    "load_id",
    "replaced_by",
    "replaced_at",
    "rowid",
    "absent_is_zero",
    "period_end",
    "follow_up_gaps",
}
_OFTEN_CONSTANT = ("condition", "exposure", "area", "year")


@dataclass
class Columns:
    headers: list[str]
    fields: dict[str, int]  # the position of each field's column, and of each part of a date
    constants: dict[str, str]  # from --set
    dating: tuple[str, ...] = ()  # the field or parts that give the kind's date

    def has(self, field: str) -> bool:
        return field in self.fields or field in self.constants

    def unclaimed(self) -> list[int]:
        return [
            position
            for position, header in enumerate(self.headers)
            if position not in self.fields.values() and header not in REJECTION_COLUMNS
        ]


def match_columns(source: str, headers: list[str], kind: Kind, reading: Reading) -> Columns:
    """By the flags first, and then by the headers' names."""
    fields = kind.fields + kind.parts
    constants = {field: value for field, value in reading.set.items() if field in fields}
    columns = Columns(headers, {}, constants)
    for field, header in reading.map.items():
        if header and field in fields:
            columns.fields[field] = _position(source, headers, field, header)

    unflagged = [field for field in fields if field not in reading.map and field not in reading.set]
    rivals = _claim(columns, kind, unflagged)

    may_be_wide = kind.name == "counts" and not columns.has("observed")
    if may_be_wide and "week" in unflagged and "week" in columns.fields and headers[columns.fields["week"]] == "SE":
        del columns.fields["week"]  # as likely Sweden, Sergipe or the south-east as semana epidemiológica
    _choose_dating(columns, kind, reading)
    for pair in COORDINATES:
        given = [field for field in pair if columns.has(field)]
        if len(given) == 1 and given[0] in unflagged:
            del columns.fields[given[0]]  # alone, a column called x is something else

    for field, positions in rivals.items():
        if field in columns.fields:
            summary = Message(
                "columns_are_rivals",
                "the columns {names} could each be {field}. Choose one with --map {field}=COLUMN.",
                names=quoted_list([headers[position] for position in positions]),
                field=field,
            )
            raise RefusedError(source, summary)
    return columns


def _position(source: str, headers: list[str], field: str, header: str) -> int:
    """Of the column that --map names."""
    exact = [position for position, name in enumerate(headers) if name == header]
    alike = [position for position, name in enumerate(headers) if _kept_as(name, position) == column_name(header)]
    found = exact or alike
    if len(found) == 1:
        return found[0]

    asked = {"column": quoted(header), "field": field}
    if found:
        summary = Message(
            "mapped_column_twice", "there is more than one column {column} to read {field} from.", **asked
        )
    else:
        summary = Message("mapped_column_absent", "there is no column {column} to read {field} from.", **asked)
    message = Message(
        "mapped_column_refused",
        "{refusal}{hint} {columns}",
        refusal=about(source, summary),
        hint=nearest(header, headers),
        columns=columns_seen(headers),
    )
    raise RefusedError(source, summary, message)


def _claim(columns: Columns, kind: Kind, fields: list[str]) -> dict[str, list[int]]:
    """Give each field its best-named column. Returns the fields for which several were as good."""
    claims: dict[tuple[float, int], list[int]] = {}  # by the name's rank, and then the field's order
    for position in columns.unclaimed():
        for field, rank in fields_named(columns.headers[position], kind).items():
            if field in fields:
                claims.setdefault((rank, fields.index(field)), []).append(position)

    rivals = {}
    for (_, order), positions in sorted(claims.items()):
        field = fields[order]
        free = [position for position in positions if position not in columns.fields.values()]
        if free and field not in columns.fields:
            columns.fields[field] = free[0]
            if len(free) > 1:
                rivals[field] = free
    return rivals


def _choose_dating(columns: Columns, kind: Kind, reading: Reading) -> None:
    """Keep the best way to date a row, and release the columns of the others."""
    if kind.dated_by is None:
        return
    possible = [way for way in kind.datings if all(map(columns.has, way))]
    if not possible and "period" in columns.fields:  # a column "period" that holds 2024-01, 2024-02...
        columns.fields[kind.dated_by] = columns.fields.pop("period")
        possible = [(kind.dated_by,)]

    def parts_mapped(way: tuple[str, ...]) -> int:
        return sum(part in reading.map for part in way)

    columns.dating = max(possible, key=parts_mapped, default=())
    for part in {kind.dated_by, *kind.parts} - set(columns.dating):
        columns.fields.pop(part, None)
        columns.constants.pop(part, None)


def require_fields(source: str, given: list[str], columns: Columns, kind: Kind) -> None:
    lacking = [field for field in kind.required if field not in given]
    if not lacking:
        return
    flags = " ".join(f"--map {field}=COLUMN" for field in lacking)
    constants = [field for field in lacking if field in _OFTEN_CONSTANT]
    if constants:
        summary = Message(
            "fields_lacking_or_constant",
            "no column holds {fields:or}. Pass {flags}, or --set {constant}=VALUE if all rows share one.",
            fields=lacking,
            flags=flags,
            constant=constants[0],
        )
    else:
        summary = Message("fields_lacking", "no column holds {fields:or}. Pass {flags}.", fields=lacking, flags=flags)
    raise explained(source, summary, columns_seen(columns.headers))


def other_columns(source: str, columns: Columns, positions: list[int], kind: Kind) -> dict[str, int]:
    """The names under which the file's other columns are kept."""
    limits.check_other_columns(source, len(positions))
    reserved = {*kind.fields, *columns.dating, *_KEPT_BY_THE_STORE}
    others: dict[str, int] = {}
    for position in positions:
        stem = _kept_as(columns.headers[position], position)
        if stem in reserved:
            stem += "_in_file"
        name, copies = stem, 1
        while name in others:
            copies += 1
            name = f"{stem}_{copies}"
        others[name] = position
    return others


def columns_seen(headers: list[str]) -> Message:
    names = [header or _kept_as(header, position) for position, header in enumerate(headers)]
    return Message("columns_seen", "Its columns are {names}.", names=quoted_list(names))


def _kept_as(header: str, position: int) -> str:
    return column_name(header) or f"column_{position + 1}"

"""A file that has lost a column, or its values: an export whose header was renamed, or whose lookup has failed."""

from dataclasses import dataclass

from surveillance.core.messages import Message
from surveillance.intake.harm.change import Change, Harm
from surveillance.intake.shape.computing import ONSET_MARK

# Fewer rows than these are somebody's corrections.
_FEW = 3
_MANY = 10
_FEWEST_DOUBLES = 5

# Text that says how a row was read, and that no sender gave.
_OUR_MARKS = (ONSET_MARK, "stratified_by")


@dataclass(frozen=True)
class _Column:
    """See filled.sql."""

    name: str
    values_left: int
    blanks_left: int
    values_came: int
    blanks_came: int
    values_stayed: int
    blanks_stayed: int

    @property
    def lost(self) -> int:
        """Values that gave way to blanks. Rows that were only withdrawn, or only added, count for nothing."""
        return min(self.values_left - self.values_came, self.blanks_came - self.blanks_left)


def check(change: Change) -> list[Harm]:
    report = change.file.report
    may_blank = report.replaced + report.removed >= _FEW
    may_double = change.kind.name == "cases" and report.added >= _FEWEST_DOUBLES
    if not (may_blank or may_double):
        return []

    columns = change.select("filled", columns=_watched(change)).rows(_Column)
    blanked = [column for column in columns if _is_blanked(change, column)]
    if blanked:
        losses = [
            Message("harm_column_lost", "{column} in {rows:whole} rows", column=column.name, rows=column.lost)
            for column in blanked
        ]
        what = Message("harm_blanking", "It blanks {losses:and}.", losses=losses)
        return [Harm("blanking", what, _remedy(change, blanked[0].name))]
    if may_double:
        return _doubled(change, columns)
    return []


def _watched(change: Change) -> list[str]:
    """The fields, and the columns that were kept as text."""
    file, kind = change.file, change.kind
    given_up = [field for field, header in file.feed.map.items() if not header]
    watched = [field for field in kind.fields if field not in given_up]
    for name in change.tables.text_columns:
        # A column that the file still has is not lost because it is now read as a field.
        is_now_a_field = name not in file.columns and name.removesuffix("_in_file") in file.headers
        if not is_now_a_field and name not in _OUR_MARKS:
            watched.append(name)
    return watched


def _is_blanked(change: Change, column: _Column) -> bool:
    if column.name not in change.file.columns:
        return column.lost >= _FEW
    is_emptied = not column.values_came and not column.values_stayed
    if is_emptied and column.name in change.kind.fields:
        return column.lost >= _FEW
    # A column of notes may well lose its last few.
    return column.lost >= _MANY and (is_emptied or column.lost > change.file.count / 4)


def _doubled(change: Change, columns: list[_Column]) -> list[Harm]:
    """A case without an id is known by its values. So if it loses its id, or a value, it is stored a second time."""
    fields = [column for column in columns if column.name in change.kind.fields]
    if any(column.name == "case_id" and not column.blanks_came for column in fields):
        return []

    compared = [column.name for column in fields if column.values_came and column.values_stayed]
    for column in fields:
        if column.values_came or column.values_stayed <= column.blanks_stayed:
            continue
        doubles = change.select("doubles", blank=column.name, compared=compared).value()
        if doubles >= _FEWEST_DOUBLES and doubles > change.file.count / 2:
            what = Message(
                "harm_doubling",
                "It has no {column}, so {rows:whole} cases that seem to be stored already are stored again.",
                column=column.name,
                rows=doubles,
            )
            return [Harm("blanking", what, _remedy(change, column.name))]
    return []


def _remedy(change: Change, column: str) -> Message:
    if column in change.kind.fields and column not in change.file.columns:
        return Message(
            "harm_map_remedy",
            'If that column has a new name, give it: map = {{ {field} = "COLUMN" }} in the [[feed]], '
            "or --map {field}=COLUMN.",
            field=column,
        )
    return Message("harm_export_remedy", "Ask the sender for an export that has {column} as before.", column=column)

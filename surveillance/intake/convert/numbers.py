"""Which mark is the decimal one in each column of numbers. Only a number such as 1.234 or 1,234 is in doubt."""

from dataclasses import dataclass
from typing import Literal

from surveillance.core.messages import Message, lines, sentences
from surveillance.core.remedies import Remedy
from surveillance.intake.convert import missing
from surveillance.intake.formats import ReadContext
from surveillance.intake.refusal import RefusedError, about_cell
from surveillance.store import Relation, Table

Mark = Literal["point", "comma"]

_UNDER_A_THOUSAND = ("longitude", "latitude", "age")
_WHOLE = ("observed", "year", "population")


@dataclass(frozen=True)
class _Evidence:
    """What a column's odd numbers show."""

    proves_comma: bool = False
    proves_point: bool = False
    doubtful: str | None = None  # the first that could be read either way
    doubtful_row: int | None = None
    doubtful_commas: bool = False
    doubtful_points: bool = False
    whole_either_way: bool = False


@dataclass(frozen=True)
class _PlainNumbers:
    has_point: bool
    has_unmarked: bool


@dataclass
class NumberColumn:
    field: str
    odd_numbers: Table | None  # see odd_numbers.sql; None if all are plain
    evidence: _Evidence
    mark: Mark = "point"  # by which to read the doubtful ones

    @property
    def remarks(self) -> list[Message]:
        """How it was read, for the report."""
        evidence = self.evidence
        decimal_comma = Message("read_decimal_comma", "decimal comma")
        if evidence.doubtful is None:
            return [decimal_comma] if evidence.proves_comma else []
        if self.mark == "comma" and evidence.doubtful_points:
            return [Message("read_points_group", ". between thousands")]
        if self.mark == "comma":
            return [decimal_comma]
        if evidence.doubtful_commas:
            return [Message("read_commas_group", ", between thousands")]
        return [Message("read_decimal_point", "decimal point")]


def number_columns(
    context: ReadContext, cells: Relation, fields: list[str], separator: str | None
) -> list[NumberColumn]:
    """`separator` is None in a format with types of its own, where a number is a number."""
    columns = [_survey(context, cells, field, separator) for field in fields]
    doubted = [column for column in columns if column.evidence.doubtful is not None]
    if not doubted:
        return columns

    plain: dict[str, _PlainNumbers] = {}
    proofs: dict[str, set[Mark]] = {}
    for column in columns:
        plain[column.field] = context.store.select(
            "intake/convert/plain_numbers", cells=cells, field=column.field, odd_numbers=column.odd_numbers
        ).one(_PlainNumbers)
        proofs[column.field] = _proven(column.evidence, plain[column.field], separator)
    proven_by_file = {mark for marks in proofs.values() for mark in marks}

    for column in doubted:
        proven = proofs[column.field] or proven_by_file
        mark = context.reading.decimal or _settled(column, proven, plain[column.field], separator)
        if mark is None:
            raise _refusal(context.source, column)
        column.mark = mark
    return columns


def _survey(context: ReadContext, cells: Relation, field: str, separator: str | None) -> NumberColumn:
    spellings = context.store.select(
        "intake/convert/odd_numbers",
        cells=cells,
        field=field,
        missing=missing.IN_VALUES,
        point_may_group=separator is not None and field not in _UNDER_A_THOUSAND,
    )
    if field == "observed":
        spellings = context.store.select("intake/counts/ranges", odd_numbers=spellings, withheld=missing.WITHHELD)
    odd = spellings.arrow()
    if not odd.num_rows:
        return NumberColumn(field, None, _Evidence())
    odd_numbers = context.workspace.keep_from_python(odd, "odd_numbers")
    evidence = context.store.select("intake/convert/decimal_evidence", odd_numbers=odd_numbers).one(_Evidence)
    return NumberColumn(field, odd_numbers, evidence)


def _proven(evidence: _Evidence, plain: _PlainNumbers, separator: str | None) -> set[Mark]:
    marks: set[Mark] = set()
    if evidence.proves_point or (plain.has_point and separator is not None):
        marks.add("point")
    if evidence.proves_comma:
        marks.add("comma")
    return marks


def _settled(column: NumberColumn, proven: set[Mark], plain: _PlainNumbers, separator: str | None) -> Mark | None:
    """The rules of docs/files.md, in their order."""
    evidence = column.evidence
    if column.field in _UNDER_A_THOUSAND:
        return "comma"
    if len(proven) == 1:
        return next(iter(proven))
    if proven or (evidence.doubtful_commas and evidence.doubtful_points):
        return None
    if column.field in _WHOLE:
        # 1.234 cases are 1234. But 12.000 may be 12, from a program that gives every number three decimals.
        if evidence.whole_either_way and not plain.has_unmarked:
            return None
        return "point" if evidence.doubtful_commas else "comma"
    # Semicolons separate cells where the comma is the decimal mark.
    if evidence.doubtful_points and separator != ";":
        return "point"
    return None


def _refusal(source: str, column: NumberColumn) -> RefusedError:
    advice = Message("decimal_advice", "Pass --decimal point or --decimal comma.")
    summary = Message(
        "decimal_uncertain",
        "{field} has numbers that could be read with a decimal point or a decimal comma.",
        field=column.field,
    )
    digits = str(column.evidence.doubtful).strip()
    cause = Message(
        "number_either_way",
        "could be {large} or about {small}",
        large=digits.replace(",", "").replace(".", ""),
        small=digits[:-4],
    )
    cell = about_cell(source, column.evidence.doubtful_row or 0, column.field, digits, cause)
    remedies = [Remedy(("--decimal", "point")), Remedy(("--decimal", "comma"))]
    return RefusedError(source, sentences(summary, advice), lines(cell, advice), remedies)

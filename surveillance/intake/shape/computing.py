"""--compute: each such field becomes one more column of the raw table, and is then read like any other."""

from dataclasses import dataclass
from functools import partial

from surveillance.core.errors import SettingError
from surveillance.core.messages import Counted, Message, verbatim
from surveillance.intake.columns.columns import Columns, kept_as
from surveillance.intake.columns.headers import position_of
from surveillance.intake.convert import missing
from surveillance.intake.formats import RawTable, ReadContext
from surveillance.intake.kinds import TYPES
from surveillance.intake.refusal import RefusedError, explained
from surveillance.intake.shape.expressions import Expression, parse_expression
from surveillance.store import DATABASE_ERRORS
from surveillance.store.connection import cause_of
from surveillance.store.statements import Sql, statement

ONSET_MARK = "onset_from"
"""The column that names the date which stands in for a missing onset. It is blank for a true one."""

_LONGEST_CAUSE = 200
_MISSING = {"code": missing.IN_CODES, "label": missing.IN_LABELS, "condition": missing.IN_LABELS}


@dataclass(frozen=True)
class _Use:
    column: str
    rows: int


def compute_fields(context: ReadContext, raw: RawTable, columns: Columns) -> list[Message]:
    """Fill the columns that `match_columns` has reserved. Returns notes for the report."""
    notes = []
    for field, text in context.reading.compute.items():
        if field not in columns.fields:  # a part of a date that is given in a better way
            continue
        find = partial(position_of, context.source, raw.headers, field)
        try:
            expression = parse_expression(context.store, field, text, find)
        except SettingError as wrong:
            raise RefusedError(context.source, wrong.message) from None

        sql = expression.sql
        if expression.alternatives:
            sql = _first_given(field, expression.alternatives)
        _add_column(context, raw, columns.fields[field], field, sql, expression.positions)
        columns.origins[field] = Message("origin_computed", "computed as {sql}", sql=verbatim(" ".join(text.split())))
        if field == "onset_date" and len(expression.alternatives) > 1:
            notes += _mark_stand_ins(context, raw, columns, expression)
    return notes


def _first_given(field: str, alternatives: list[Expression], labels: list[str | None] | None = None) -> Sql:
    """A coalesce in which NA, or whatever else the field takes for missing, is as a blank."""
    words = _MISSING.get(TYPES.get(field, ""))
    return statement(
        "intake/compute/first_given",
        alternatives=[each.sql for each in alternatives],
        labels=labels,
        missing=words or missing.IN_VALUES,
        any_case=words is None,
    )


def _mark_stand_ins(context: ReadContext, raw: RawTable, columns: Columns, expression: Expression) -> list[Message]:
    onset, *stand_ins = expression.alternatives
    labels: list[str | None] = [None]
    for stand_in in stand_ins:
        names = [kept_as(raw.headers[position], position) for position in stand_in.positions]
        labels.append(", ".join(names) or "constant")

    position = columns.marks[ONSET_MARK] = len(columns.headers)
    columns.headers.append(ONSET_MARK)
    if onset.is_a_column:
        columns.spent.update(onset.positions)
    mark = _first_given("onset_date", expression.alternatives, labels)
    _add_column(context, raw, position, "onset_date", mark, expression.positions)

    uses = context.store.select("intake/compute/stand_ins", raw=raw.rows, position=position).rows(_Use)
    return [
        Counted(
            "onset_stands_in",
            "{count:whole} row has no onset, and is dated by {column}. The column {mark} says so.",
            "{count:whole} rows have no onset, and are dated by {column}. The column {mark} says so.",
            use.rows,
            column=use.column,
            mark=ONSET_MARK,
        )
        for use in uses
    ]


def _add_column(context: ReadContext, raw: RawTable, position: int, field: str, sql: Sql, reads: list[int]) -> None:
    store = context.store
    cells = store.select("intake/compute/tidy_cells", raw=raw.rows, positions=reads)
    results = store.select("intake/compute/results", cells=cells, expression=sql)
    try:
        results.columns()
    except DATABASE_ERRORS as failure:
        summary = Message(
            "compute_unfit",
            "--compute {field} does not fit the columns, which are text: write age::DOUBLE for a number, "
            "or onset::DATE for a date.",
            field=field,
        )
        raise explained(context.source, summary, verbatim(cause_of(failure))) from None

    try:
        store.run("intake/compute/add_column", raw=raw.rows, position=position, results=results)
    except DATABASE_ERRORS as failure:
        summary = Message(
            "compute_fails",
            "--compute {field} fails on row {row}. Drop such rows with --unless, or write TRY(...) for a blank.",
            field=field,
            row=store.select(
                "intake/compute/first_failure", cells=cells, expression=sql, first_row=raw.first_row
            ).value(),
        )
        cause = Message("compute_failure", "The cause: {cause}", cause=repr(cause_of(failure)[:_LONGEST_CAUSE]))
        raise explained(context.source, summary, cause) from None

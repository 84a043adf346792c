"""Counts that are offered as a line list, in which each would be one case."""

import re

from surveillance.core.messages import Message
from surveillance.core.remedies import Remedy
from surveillance.intake.columns.headers import Columns
from surveillance.intake.columns.synonyms import fields_named
from surveillance.intake.counts import words
from surveillance.intake.counts.spare_columns import survey
from surveillance.intake.formats import RawTable, ReadContext
from surveillance.intake.kinds import kind_named
from surveillance.intake.refusal import RefusedError, quoted

_CASE_NUMBER = re.compile(r"(?!.*count)(.*_)?case?(_.*)?")  # "Case no." numbers the rows
_REMEDIES = (
    Remedy((), Message("if_rows_are_tallies", "If each row is a tally"), kind=("cases", "counts")),
    Remedy(("--map", "case_id="), Message("if_rows_are_cases", "If each row is one case")),
)


def refuse_tallies(context: ReadContext, raw: RawTable, columns: Columns) -> None:
    """Rows that have ids may be cases after all, so they get only a warning."""
    if columns.has("case_id") or columns.has("person_id") or "case_id" in columns.named_by_flags:
        return
    header = _column_of_counts(context, raw, columns)
    if header is None:
        return
    summary = Message(
        "counts_offered_as_cases",
        "the column {header} looks like counts, but each row of cases is one case. Load the file "
        "as counts; or, if each row is one case, pass --map case_id=COLUMN (or --map case_id= for none).",
        header=quoted(header),
    )
    # With no site, the flag alone says what the file is.
    as_counts = Remedy(("--map", f"observed={header}"), _REMEDIES[0].when)
    remedies = _REMEDIES if len(context.wanted.kinds) == 1 else (as_counts, _REMEDIES[1])
    raise RefusedError(context.source, summary, remedies=remedies)


def _column_of_counts(context: ReadContext, raw: RawTable, columns: Columns) -> str | None:
    likely = []
    for position in columns.unclaimed():
        header = columns.headers[position]
        if "observed" in fields_named(header, kind_named("counts")):
            return header
        if words.names_cases(header) and not _CASE_NUMBER.fullmatch(words.plain(header)):
            likely.append(position)

    # A column of ones is as good as none.
    for column in survey(context.store, raw, likely):
        if column.may_be_counts and column.examples != ["1"]:
            return column.header
    return None

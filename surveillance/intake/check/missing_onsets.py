"""Cases with no onset: which of the file's other dates could stand in."""

from surveillance.core.messages import Message
from surveillance.core.remedies import Remedy
from surveillance.intake.columns.hints import hints_at
from surveillance.intake.convert import missing
from surveillance.intake.refusal import quoted
from surveillance.intake.shape.computing import ONSET_MARK
from surveillance.intake.staging import Staged


def stand_ins_for_onsets(staged: Staged) -> list[Remedy]:
    """One for each column that has a date in the most of the rows whose onset is missing."""
    columns, raw = staged.shaped.columns, staged.raw
    if not columns.header_of("onset_date"):
        return []
    dated = [position for position in columns.unclaimed() if columns.sample.holds_days(position)]
    candidates = [position for position in dated if not hints_at(columns.headers[position], "birth_date")]
    if columns.header_of("report_date"):
        candidates.insert(0, columns.fields["report_date"])
    if not candidates:
        return []

    filled = staged.context.store.select(
        "intake/check/dates_beside_no_onset",
        raw=raw.rows,
        first_row=raw.first_row,
        faults=staged.checked.faults,
        positions=candidates,
        missing=missing.IN_VALUES,
    ).value()
    onset = columns.name_in_sql(columns.fields["onset_date"])
    remedies = []
    for position, rows in zip(candidates, filled, strict=True):
        if rows and rows == max(filled):
            when = Message(
                "onset_may_fall_back",
                "to date the cases with no onset by {column}, and mark them in the column {mark}",
                column=quoted(columns.headers[position]),
                mark=ONSET_MARK,
            )
            remedies.append(
                Remedy(("--compute", f"onset_date=coalesce({onset}, {columns.name_in_sql(position)})"), when)
            )
    return remedies

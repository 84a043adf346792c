"""A raw table made ready to be shaped: its columns matched to fields, and only the rows that are records left."""

from surveillance.intake.columns.columns import Columns
from surveillance.intake.columns.headers import match_columns
from surveillance.intake.columns.questions import ask_for_days_of_onset, require_a_header
from surveillance.intake.columns.sample import Sample
from surveillance.intake.formats import RawTable, ReadContext
from surveillance.intake.kinds import Kind
from surveillance.intake.shape.choosing import Choice
from surveillance.intake.shape.computing import compute_fields
from surveillance.intake.shape.foot import cut_comments, cut_foot
from surveillance.intake.shape.titles import date_by_title


def prepare(context: ReadContext, raw: RawTable, kind: Kind, choice: Choice) -> Columns:
    """Changes the raw table, and adds to its notes."""
    store = context.store
    store.run(
        "intake/shape/delete_blank_rows", raw=raw.rows, headers=raw.headers, starts_with_header=raw.starts_with_header
    )
    raw.notes += cut_comments(store, raw)
    columns = match_columns(context.source, Sample(store, raw), kind, context.reading)
    require_a_header(context.source, columns)
    raw.notes += cut_foot(store, raw, columns, kind)
    date_by_title(raw.titles, columns, kind)
    ask_for_days_of_onset(context.source, columns, kind)

    choice.drop_rows(raw, columns, kind)
    columns.sample = Sample(store, raw)  # of the rows that are left
    raw.notes += compute_fields(context, raw, columns)
    return columns

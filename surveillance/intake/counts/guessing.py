"""Fields under names that mean them only in a table of counts: "Current week", or an "age" that holds groups."""

from surveillance.intake.columns.synonyms import fields_named
from surveillance.intake.counts import words
from surveillance.intake.counts.spare_columns import SpareColumn
from surveillance.intake.kinds import Kind


def guess_fields(spare: list[SpareColumn], kind: Kind) -> dict[str, SpareColumn]:
    """Each where only one column could be it."""
    figures = [column for column in spare if column.numbers and not words.names_a_code(column.header)]
    figures = [column for column in figures if not _holds_age_groups(column) and not names_a_date(column, kind)]
    is_the_count = len(figures) == 1 and words.names_a_count(figures[0].header)
    candidates = {
        "sex": [column for column in spare if column.is_text and words.names_sex(column.header)],
        "age_group": [column for column in spare if _holds_age_groups(column)],
        "observed": figures if is_the_count else [],
    }
    return {field: found[0] for field, found in candidates.items() if len(found) == 1}


def _holds_age_groups(column: SpareColumn) -> bool:
    """And not a mean age, nor the groups' codes."""
    return words.names_ages(column.header) and (column.is_text or any(map(words.is_an_age_group, column.examples)))


def names_a_date(column: SpareColumn, kind: Kind) -> bool:
    if len(column.header) == 2:  # as likely a state or a country
        return False
    return bool({*kind.parts, kind.dated_by} & fields_named(column.header, kind).keys())

"""The ways to load a table that does not show where its counts, dates or condition are."""

from surveillance.core.messages import Message
from surveillance.core.remedies import Remedy
from surveillance.intake.columns.hints import hints_at
from surveillance.intake.columns.questions import Flags, open_choices, remedies_from
from surveillance.intake.counts import words
from surveillance.intake.counts.across import may_be_a_serial_date, part_named
from surveillance.intake.counts.guessing import names_a_date
from surveillance.intake.counts.layout import Layout
from surveillance.intake.counts.spare_columns import SpareColumn
from surveillance.intake.kinds import Kind
from surveillance.settings.feed import Reading

_MOST_CHOICES = 24
_NAME_IT: Flags = ("--set", "condition=NAME")
_IF_AREAS = Message("if_areas_across", "If each column is an area")
_IF_PERIODS = Message("if_periods_across", "If the columns are weeks or months")
_IF_ONE_COLUMN = Message("if_one_column", "If one column holds the counts")
_IF_SERIAL_DATES = Message("if_serial_dates", "If the headers are dates that a spreadsheet has turned into numbers")
_CONDITIONS_ACROSS = Remedy(("--across", "condition"), Message("if_conditions_across", "If each column is a condition"))


def ways_to_load(layout: Layout, kind: Kind, given: list[str], reading: Reading) -> list[Remedy]:
    """Each gives every field that is lacking, so that one step is enough. None where the shape is not in doubt."""
    lacks_condition = "condition" in kind.required and "condition" not in given
    parts = [column for column in layout.spare if part_named(column.header)]
    if len(parts) > 1 and not layout.columns.dating:
        given = [*given, "period_start"]
        named = _way_to_name(layout) if lacks_condition else ()
        ways = [Remedy(("--set", "year=YEAR", *named))]
    elif "observed" not in given:
        ways = _ways_to_counts(layout, kind, lacks_condition)
    elif lacks_condition:
        ways = _ways_to_condition(layout, reading)
    else:
        return []

    remedies = []
    if not layout.columns.dating and any(may_be_a_serial_date(column.header) for column in layout.spare):
        named = _way_to_name(layout) if lacks_condition else ()
        remedies.append(Remedy(("--across", "period", *named), _IF_SERIAL_DATES))
    for way in ways:
        gives_area = way.flags[:2] == ("--across", "area") or any(word.startswith("area=") for word in way.flags)
        settled = [*given, "observed", "condition", *(["area"] if gives_area else [])]
        for rest in remedies_from(open_choices(layout.columns, kind, settled)):
            remedies.append(Remedy(way.flags + rest.flags, way.when))
    return remedies[:_MOST_CHOICES]


def _mapped(field: str, column: SpareColumn) -> Flags:
    return ("--map", f"{field}={column.name}")


def _of_diseases(layout: Layout) -> list[SpareColumn]:
    return [column for column in layout.spare if column.is_text and words.are_diseases(column.examples)]


def _way_to_name(layout: Layout) -> Flags:
    diseases = _of_diseases(layout)
    return _mapped("condition", diseases[0]) if diseases else _NAME_IT


def _holds_codes(column: SpareColumn) -> bool:
    return hints_at(column.header, "area") or words.names_sex(column.header)


def _ways_to_counts(layout: Layout, kind: Kind, lacks_condition: bool) -> list[Remedy]:
    figures = [column for column in layout.spare if column.may_be_counts and not names_a_date(column, kind)]
    # A column that is named for cases may be mostly ranges.
    named_so = [each for each in layout.spare if each.numbers and words.names_cases(each.header)]
    counts = figures + [column for column in named_so if column not in figures and not column.has_fractions]
    counts = [column for column in counts if not words.names_a_rate(column.header) and not _holds_codes(column)]
    counts = [column for column in counts if not (column.looks_like_years and "year" in words.plain(column.header))]
    counts.sort(key=lambda column: not words.mentions_cases(column.header))
    named = _way_to_name(layout) if lacks_condition else ()

    ways: list[Remedy] = []
    if layout.columns.dating == ("year",) and sum(bool(part_named(column.header)) for column in figures) > 1:
        ways.append(Remedy(("--across", "period", *named), _IF_PERIODS))
    headers = [column.header for column in figures]
    are_alike = not words.are_measures(headers) and not any(column.has_fractions for column in layout.spare)
    if len(figures) > 1 and not layout.gives("condition") and (are_alike or words.are_diseases(headers)):
        ways.append(_CONDITIONS_ACROSS)
    if len(figures) > 1 and not layout.gives("area") and are_alike:
        ways.append(Remedy(("--across", "area", *named), _IF_AREAS))

    with_condition = [column for column in counts if words.condition_in(column.header)]
    for column in with_condition or counts:
        flags = _mapped("observed", column)
        if words.names_a_running_total(column.header):
            flags += ("--cumulative",)
        if lacks_condition and with_condition:
            flags += ("--set", f"condition={words.condition_in(column.header)}")
        else:
            flags += named
        ways.append(Remedy(flags, _IF_ONE_COLUMN if ways and ways[-1].flags[0] == "--across" else None))
    return ways


def _ways_to_condition(layout: Layout, reading: Reading) -> list[Remedy]:
    if layout.across and layout.across.field == "area" and not reading.across:
        return [Remedy(_NAME_IT, _IF_AREAS), _CONDITIONS_ACROSS]

    labels = [column for column in layout.spare if column.is_text]
    if diseases := _of_diseases(layout):
        return [Remedy(_mapped("condition", column)) for column in diseases]
    # A cross-table may say nothing of what its rows are.
    if layout.across and len(labels) == 1 and not layout.gives("area") and not labels[0].looks_like_areas:
        return [Remedy(_mapped("condition", labels[0])), Remedy((*_mapped("area", labels[0]), *_NAME_IT))]
    return []

"""What to ask when the headers do not settle the fields. Each answer offered settles all that is open."""

from collections.abc import Sequence
from itertools import product
from math import prod

from surveillance.core.messages import Message, sentences
from surveillance.core.remedies import Remedy
from surveillance.intake.columns.area_columns import likely_area, two_parts
from surveillance.intake.columns.columns import Columns, kept_as
from surveillance.intake.columns.hints import hints_at
from surveillance.intake.convert.dates import day_of, names_a_period
from surveillance.intake.kinds import SPANS, TYPES, Kind
from surveillance.intake.refusal import RefusedError, about, explained, quoted_list
from surveillance.intake.shape.titles import periods_offered

Flags = tuple[str, ...]

_OFTEN_CONSTANT = ("condition", "exposure", "area", "year")
_MOST_REMEDIES = 20
_MOST_COLUMNS_TRIED = 200


def require_fields(
    source: str, given: list[str], columns: Columns, kind: Kind, remedies: Sequence[Remedy] = ()
) -> None:
    """`remedies` are for a caller that knows better ones than a column for each field."""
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
    remedies = remedies or remedies_from(open_choices(columns, kind, given))
    raise explained(source, summary, columns_seen(columns.own_headers), remedies)


def require_a_header(source: str, columns: Columns) -> None:
    """A date over a column of dates is no name. Offered as one, it would cost the file its first record."""
    if any(map(columns.header_of, columns.fields)):
        return
    for position, header in enumerate(columns.own_headers[:_MOST_COLUMNS_TRIED]):
        is_a_date = day_of(header) or (names_a_period(header) and not header.isdigit())
        if is_a_date and columns.sample.holds_periods(position):
            summary = Message(
                "header_is_data",
                "it seems to have no header, as a date stands where a column's name should. "
                "Add a row of names, or point to it with --header-row N.",
            )
            raise RefusedError(source, summary)


def refusal_of_rivals(source: str, rivals: dict[str, list[int]], columns: Columns, kind: Kind) -> RefusedError:
    causes, choices = [], {}
    for field, positions in rivals.items():
        causes.append(
            Message(
                "columns_are_rivals",
                "the columns {names} could each be {field}. Choose one with --map {field}=COLUMN.",
                names=quoted_list([columns.headers[position] for position in positions]),
                field=field,
            )
        )
        choices[field] = [
            _area_flags(columns, each) if field == "area" else _mapped(columns, field, each) for each in positions
        ]
    summary = sentences(causes[0], *(Message("and_also", "Also, {cause}", cause=cause) for cause in causes[1:]))
    remedies = remedies_from(choices | _also_open(columns, kind))
    return RefusedError(source, summary, remedies=remedies)


def ask_for_days_of_onset(source: str, columns: Columns, kind: Kind) -> None:
    """Cases would be dated by their week, though a column seems to give the day."""
    if kind.name != "cases" or "week" not in columns.dating or "week" in columns.named_by_flags:
        return
    named = [position for position in columns.unclaimed() if hints_at(columns.headers[position], "onset_date")]
    onsets = [position for position in named if columns.sample.holds_days(position)]
    if not onsets:
        return
    summary = Message(
        "onsets_by_week_or_day", "its cases could be dated by their week, or by a column that seems to hold onsets."
    )
    headers = [columns.headers[position] for position in onsets]
    message = sentences(about(source, summary), Message("see_columns", "See {names}.", names=quoted_list(headers)))
    choices = [_mapped(columns, "onset_date", position) for position in onsets]
    choices.append(_mapped(columns, "week", columns.fields["week"]))
    raise RefusedError(source, summary, message, remedies_from({"onset_date": choices} | _also_open(columns, kind)))


def _also_open(columns: Columns, kind: Kind) -> dict[str, list[Flags]]:
    given = [*columns.fields, *columns.constants]
    if kind.dated_by and columns.dating:
        given.append(kind.dated_by)
    if kind.name == "counts" and not columns.has("observed"):  # a wide table's headers may give any of these
        given += [*kind.required, "area"]
    return open_choices(columns, kind, given)


def open_choices(columns: Columns, kind: Kind, given: list[str]) -> dict[str, list[Flags]]:
    """For each required field that is not given, and for the area, the flags that could give it."""
    choices = {field: _ways_to_give(field, columns, kind) for field in kind.required if field not in given}
    if kind.name in ("cases", "counts") and "area" not in columns.declined:
        area = likely_area(columns)
        if area is not None and (columns.has("area") or "area" not in given):
            choices["area"] = [_area_flags(columns, area)]
    return choices


def remedies_from(choices: dict[str, list[Flags]]) -> list[Remedy]:
    """Each way to settle all the fields. Where those are too many, the user names the column."""
    choices = dict(choices)
    while prod(map(len, choices.values())) > _MOST_REMEDIES:
        widest = max(choices, key=lambda field: len(choices[field]))
        choices[widest] = [("--map", f"{widest}=COLUMN")]
    return [Remedy(sum(flags, ())) for flags in product(*choices.values())]


def _ways_to_give(field: str, columns: Columns, kind: Kind) -> list[Flags]:
    sample = columns.sample
    spare = [position for position in columns.unclaimed()[:_MOST_COLUMNS_TRIED] if sample.values(position)]
    start, _ = SPANS.get(kind.name, ("", ""))
    meaning = "start" if field == start else field
    hinted = [position for position in spare if hints_at(columns.headers[position], meaning)]

    if field == "period_start":
        dated = [position for position in spare if sample.holds_periods(position)]
        ways = [_mapped(columns, _edge_named(columns.headers[position]), position) for position in dated]
        ways += [("--set", f"period_start={period}") for period in periods_offered(sample.raw.titles)]
        return ways or [("--set", "period_start=DATE")]
    if TYPES[field] == "date":
        dated = [position for position in spare if sample.holds_days(position)]
        dated = [position for position in dated if not hints_at(columns.headers[position], "birth_date")]
        positions = [position for position in hinted if position in dated] or dated
        if not positions and columns.header_of("report_date"):
            positions = [columns.fields["report_date"]]
    elif field in ("observed", "population"):
        numbered = [position for position in spare if sample.holds_counts(position)]
        positions = sorted(numbered, key=lambda position: position not in hinted)
    elif field == "condition":
        positions = [position for position in hinted if not sample.holds_counts(position)]
    else:
        positions = hinted

    ways = [_mapped(columns, field, position) for position in positions]
    if field in ("condition", "exposure"):
        ways.append(("--set", f"{field}=NAME"))
    return ways or [("--map", f"{field}=COLUMN")]


def _edge_named(header: str) -> str:
    return "period_end" if hints_at(header, "end") else "period_start"


def _mapped(columns: Columns, field: str, position: int) -> Flags:
    return ("--map", f"{field}={columns.name_of(position)}")


def _area_flags(columns: Columns, position: int) -> Flags:
    parts = two_parts(columns, position)
    return parts.flags if parts else _mapped(columns, "area", position)


def columns_seen(headers: list[str]) -> Message:
    names = [header or kept_as(header, position) for position, header in enumerate(headers)]
    return Message("columns_seen", "Its columns are {names}.", names=quoted_list(names))

"""Warnings about a file's columns: one that seems to matter goes unused, or one may not mean what it says."""

from surveillance.core.messages import Message, sentences
from surveillance.core.remedies import as_typed
from surveillance.intake.columns.area_columns import likely_area, two_parts
from surveillance.intake.columns.columns import Columns
from surveillance.intake.columns.hints import hints_at
from surveillance.intake.columns.synonyms import fields_named, fields_named_otherwise, is_vague, words_of
from surveillance.intake.doubts import Doubt
from surveillance.intake.kinds import COORDINATES, SPANS, kind_named
from surveillance.intake.refusal import quoted
from surveillance.intake.shape.shaping import Shaped

_TALLY = {"cases", "casos", "falle", "faelle", "anzahlfall", "fallzahl"}
_NOT_A_TALLY = {"id", "contact", "contacts", "household", "linked", "secondary", "other", "previous", "otros"}
_STATES_OF_A_CASE = {
    *("confirmed", "probable", "possible", "suspected", "suspect", "discarded", "pending", "open", "closed", "active"),
    *("alive", "dead", "died", "deceased", "recovered", "released", "isolated", "hospitalised", "hospitalized"),
}


def doubts_about_columns(shaped: Shaped, *, for_a_site: bool) -> list[Doubt]:
    """With no site, an area that goes unused harms nothing: no other file's rows can be taken for these."""
    found = [_unused_onset(shaped), _unused_end(shaped), _unused_tally(shaped), _wrong_area(shaped.columns)]
    if for_a_site:
        found.append(_unused_area(shaped))
    return [doubt for doubt in found if doubt]


def _unused_area(shaped: Shaped) -> Doubt | None:
    columns, kind = shaped.columns, shaped.kind.name
    if kind not in ("cases", "counts") or "area" in shaped.fields or "area" in columns.declined:
        return None
    position = likely_area(columns)
    if position is None or position not in columns.kept:
        return None
    if kind == "counts":
        summary = Message(
            "area_unused_in_counts",
            "A column looks like areas, but the counts are stored as the total, which another area's would replace.",
        )
    elif len(columns.sample.values(position)) > 1 and not any(columns.has(first) for first, _ in COORDINATES):
        summary = Message("area_unused", "A column looks like areas, but the cases are stored with no area.")
    else:
        return None
    parts = two_parts(columns, position)
    return _offer(summary, columns, "area", position, parts.flags if parts else None)


def _wrong_area(columns: Columns) -> Doubt | None:
    if not columns.header_of("area"):
        return None
    area = columns.fields["area"]
    values = {value.lower() for value in columns.sample.values(area)}
    if values and values <= _STATES_OF_A_CASE and "area" not in columns.named_by_flags:
        return Doubt.plain(
            Message(
                "area_may_be_a_status",
                "The column read as area seems to hold each case's status. Name another with --map area=COLUMN, "
                "or none with --map area=",
            )
        )
    better = likely_area(columns)
    if better is not None:
        summary = Message(
            "area_may_be_a_setting",
            "The column read as area may only tell town from country. Another looks like areas.",
        )
        return _offer(summary, columns, "area", better)

    parts = two_parts(columns, area)
    if parts is None:
        return None
    summary = Message("area_has_two_parts", "Areas that share a name or code in different larger areas count as one.")
    detail = Message(
        "area_two_parts_advice",
        "{example} is found with more than one {larger}. To tell them apart, pass {flags}. "
        "If they are one, pass {one}.",
        example=quoted(parts.example),
        larger=quoted(columns.headers[parts.larger]),
        flags=as_typed(*parts.flags),
        one=as_typed("--compute", f"area={columns.name_in_sql(area)}"),
    )
    return Doubt(sentences(summary, detail), summary)


def _unused_end(shaped: Shaped) -> Doubt | None:
    columns = shaped.columns
    if shaped.kind.name not in SPANS:
        return None
    _, end = SPANS[shaped.kind.name]
    position = _days_hinting_at(columns, "end")
    if end in shaped.fields or end in columns.declined or position is None:
        return None
    summary = Message(
        "end_unused", "No column is read as {field}, though one holds dates that look like ends.", field=end
    )
    return _offer(summary, columns, end, position)


def _unused_onset(shaped: Shaped) -> Doubt | None:
    columns = shaped.columns
    header = columns.header_of("onset_date")
    if not header or "onset_date" in columns.named_by_flags or not is_vague(header, "onset_date", shaped.kind):
        return None
    position = _days_hinting_at(columns, "onset_date")
    if position is None:
        return None
    summary = Message("onset_unused", "Onsets are read from a column of plain dates, though another looks like onsets.")
    return _offer(summary, columns, "onset_date", position)


def _unused_tally(shaped: Shaped) -> Doubt | None:
    columns = shaped.columns
    if shaped.kind.name != "cases" or "case_id" in columns.named_by_flags:
        return None
    for position in columns.unclaimed():
        if _names_a_tally(columns.headers[position]) and _holds_tallies(columns, position):
            summary = Message(
                "tally_unused", "Each row counts as one case, though a column looks like numbers of cases."
            )
            advice = Message(
                "tally_unused_advice",
                "If {column} is that, the file is one of counts, to be read with {flags} --add-up. "
                "If not, {quiet} says so.",
                column=quoted(columns.headers[position]),
                flags=as_typed("--map", f"observed={columns.headers[position]}"),
                quiet=as_typed("--map", f"case_id={columns.header_of('case_id')}"),
            )
            return Doubt(sentences(summary, advice), summary)
    return None


def _names_a_tally(header: str) -> bool:
    counts = kind_named("counts")
    if "observed" in fields_named(header, counts) | fields_named_otherwise(header, counts):
        return True
    words = words_of(header)
    if words == ("cas",):  # with other words, as in "type de cas", it is one case
        return True
    return not _TALLY.isdisjoint(words) and _NOT_A_TALLY.isdisjoint(words)


def _holds_tallies(columns: Columns, position: int) -> bool:
    """Not all ones, and not the rows' numbers."""
    values, rows = columns.sample.values(position), len(columns.sample.rows)
    numbers_the_rows = values == [str(number) for number in range(1, rows + 1)]
    return columns.sample.holds_counts(position) and values != ["1"] and not numbers_the_rows


def _days_hinting_at(columns: Columns, meaning: str) -> int | None:
    hinted = [position for position in columns.unclaimed() if hints_at(columns.headers[position], meaning)]
    return next(filter(columns.sample.holds_days, hinted), None)


def _offer(
    summary: Message, columns: Columns, field: str, position: int, flags: tuple[str, ...] | None = None
) -> Doubt:
    advice = Message(
        "unused_column_advice",
        "To read {field} from {column}, pass {flags}. If all is right, {quiet} says so.",
        field=field,
        column=quoted(columns.headers[position]),
        flags=as_typed(*(flags or ("--map", f"{field}={columns.headers[position]}"))),
        quiet=as_typed("--map", f"{field}={columns.header_of(field)}"),
    )
    return Doubt(sentences(summary, advice), summary)

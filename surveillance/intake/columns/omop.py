"""The tables of the OMOP Common Data Model, as persons, episodes and exposures. A table is known by its columns."""

from dataclasses import dataclass, field, replace

from surveillance.core.messages import Message
from surveillance.intake.columns.synonyms import fields_named
from surveillance.intake.columns.wanted import Wanted
from surveillance.intake.formats import RawTable, ReadContext
from surveillance.intake.kinds import Kind
from surveillance.settings.names import column_name


@dataclass(frozen=True)
class _Table:
    name: str
    kind: str
    signs: tuple[str, ...]  # columns that only it has
    map: dict[str, str] = field(default_factory=dict)
    # For each field, ways to compute it, the best first: an expression, and the columns that it needs.
    compute: dict[str, list[tuple[str, str]]] = field(default_factory=dict)


def _spans(name: str, kind: str, subject: str, concept: str) -> _Table:
    start, end = f"{name}_start_date", f"{name}_end_date"
    return _Table(name, kind, (concept, start), {subject: concept, "start_date": start, "end_date": end})


# Only the year is required. The first of the month or year is never after the true day, and so never after entry.
_BIRTH = "TRY(make_date(year_of_birth::INTEGER, {month}, {day}))::VARCHAR"
_FROM_PARTS = _BIRTH.format(
    month="greatest(TRY(month_of_birth::INTEGER), 1)",
    day="greatest(TRY(day_of_birth::INTEGER), 1)",
)
_TABLES = (
    _Table(
        "observation_period",
        "persons",
        ("observation_period_start_date",),
        {"follow_up_start": "observation_period_start_date", "follow_up_end": "observation_period_end_date"},
    ),
    _Table(
        "person",
        "persons",
        ("gender_concept_id", "year_of_birth"),
        compute={
            "sex": [("CASE gender_concept_id WHEN '8507' THEN 'male' WHEN '8532' THEN 'female' END", "")],
            "birth_date": [
                (f"coalesce(birth_datetime, {_FROM_PARTS})", "birth_datetime month_of_birth day_of_birth"),
                (_FROM_PARTS, "month_of_birth day_of_birth"),
                (_BIRTH.format(month=1, day=1), ""),
            ],
        },
    ),
    _Table("death", "persons", ("death_date", "death_type_concept_id")),
    _spans("condition_era", "episodes", "condition", "condition_concept_id"),
    _Table(
        "condition_occurrence",
        "episodes",
        ("condition_concept_id", "condition_start_date"),
        {"condition": "condition_concept_id", "start_date": "condition_start_date"},
        # There a blank end is one that was not recorded. Here it would be an episode that never ends.
        {"end_date": [("coalesce(condition_end_date, condition_start_date)", "condition_end_date")]},
    ),
    _spans("drug_era", "exposures", "exposure", "drug_concept_id"),
    _spans("drug_exposure", "exposures", "exposure", "drug_concept_id"),
    _spans("device_exposure", "exposures", "exposure", "device_concept_id"),
)


def as_omop(context: ReadContext, raw: RawTable, kind: Kind) -> tuple[ReadContext, Kind]:
    """The flags and the kind by which to read it. They are unchanged for any other table."""
    columns = {column_name(header) for header in raw.headers}
    tables = [table for table in _TABLES if table.kind == kind.name and columns.issuperset(table.signs)]
    if not tables:
        return context, kind

    # The user's flags come first, and then any column that has a field's own name: a query may have added one.
    reading = context.reading
    given = {*reading.map, *reading.set, *reading.compute}
    given |= {name for header in raw.headers for name, rank in fields_named(header, kind).items() if rank <= 1}
    maps, computes = dict(reading.map), dict(reading.compute)
    for table in tables:
        maps |= {name: column for name, column in table.map.items() if name not in given and column in columns}
        for name, ways in table.compute.items():
            possible = [sql for sql, needs in ways if columns.issuperset(needs.split())]
            if possible and name not in given:
                computes[name] = possible[0]

    kind = replace(kind, joins_rows=True)
    if kind.name == "persons":  # a person is spread over three tables
        kind = replace(kind.without_need_of(("follow_up_start",)), is_partial=True)
    raw.notes.append(Message("read_as_omop", "Read as OMOP's {tables:and}.", tables=[table.name for table in tables]))
    reading = reading.model_copy(update={"map": maps, "compute": computes})
    return replace(context, wanted=Wanted((kind,), reading)), kind

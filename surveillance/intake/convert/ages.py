"""Ages in years, from ages in any unit. The codes for an unknown age become blanks."""

import re

from surveillance.core.messages import Message, sentences
from surveillance.intake.columns.synonyms import squashed
from surveillance.intake.convert import missing
from surveillance.intake.doubts import Doubt
from surveillance.intake.refusal import quoted, quoted_list
from surveillance.intake.shape.shaping import Shaped
from surveillance.settings.names import column_name
from surveillance.store import Relation, Store

_UNKNOWN = (-1, -9, -99, -999, 999, 9999)
# Each unit's spellings, by how many of it make a year.
_UNITS = {
    1.0: "years?|yrs?|y|yo|a[nñ]os?|ans?|a|jahre?|j",
    12.0: "months?|mths?|mos?|mon|m|mes|meses|mois|monat(en?)?",
    365.25 / 7: "weeks?|wks?|w|semanas?|semaines?|wochen?",
    365.25: "days?|d|d[ií]as?|jours?|tag(en?)?",
    365.25 * 24: "hours?|hrs?|h|horas?|heures?|stunden?",
}
_AGE, _UNIT = "age|edad|idade|alter", "units?|uom|unidad(medida)?|unidade|unimed|medida|einheit"
_NAMES_THE_UNIT = re.compile(rf"({_AGE})({_UNIT}|type|tipo)(code)?|({_UNIT}|type|tipo|tp)({_AGE})")
_NAMES_A_UNIT = re.compile(_UNIT)
_HAS_ITS_UNIT = re.compile(rf"({_AGE})_?((in|en|em)_?)?(?P<unit>[a-z]{{3,}})")
_MOST_UNITS = 50


def in_years(
    store: Store, shaped: Shaped, values: Relation, *, has_words: bool
) -> tuple[Relation, list[Message], list[Doubt]]:
    """The values with their ages in years, remarks on how they were read, and doubts.

    `has_words`: some age is not a plain number.
    """
    position = _column_of_units(shaped)
    column, remarks, doubts = None, [], []
    units: dict[str, float] = {}
    if position is not None:
        column, header = shaped.columns.kept[position], shaped.columns.headers[position]
        spellings = store.select(
            "intake/convert/age_units", cells=shaped.cells, column=column, missing=missing.IN_VALUES, most=_MOST_UNITS
        ).values()
        units = {spelt: per_year for spelt in spellings if (per_year := _per_year(spelt))}
        unknown = [spelt for spelt in spellings if spelt not in units]
        if set(units.values()) - {1}:
            remarks.append(Message("read_age_units", "in years, by the units in {header}", header=quoted(header)))
        are_codes = len(unknown) > 1 and all(len(spelt) <= 2 for spelt in unknown)
        if unknown and (units or are_codes):
            doubts.append(_unknown_units(shaped, position, unknown))
    per_year = _per_year_in_header(shaped.columns.header_of("age"))
    if per_year != 1 and not units:
        remarks.append(Message("read_age_unit_of_header", "in years, by the unit in its header"))

    ages = store.select(
        "intake/convert/ages",
        values=values,
        unknown=_UNKNOWN,
        spellings=_UNITS,
        column=column,
        units=units,
        usual_per_year=per_year,
        has_words=has_words,
    )
    return ages, remarks, doubts


def _per_year(spelt: str) -> float | None:
    word = spelt.strip().lower().replace("(s)", "").rstrip(".")
    return next((per_year for per_year, pattern in _UNITS.items() if re.fullmatch(pattern, word)), None)


def _per_year_in_header(header: str) -> float:
    """As in "age (months)", and not in "age at month 6"."""
    found = _HAS_ITS_UNIT.fullmatch(column_name(header))
    return (_per_year(found["unit"]) if found else None) or 1


def _column_of_units(shaped: Shaped) -> int | None:
    """One that is named for the age's unit, or just "unit" and next to the age."""
    columns = shaped.columns
    header = squashed(columns.header_of("age"))
    if not header or re.search("year|anos|yrs", header):  # computed, or in years already
        return None
    for position in columns.unclaimed():
        name = squashed(columns.headers[position])
        is_beside = position == columns.fields["age"] + 1 and bool(_NAMES_A_UNIT.fullmatch(name))
        if is_beside and name.startswith("unit"):  # as likely a ward, and A, D or M its name
            is_beside = any(len(value) > 2 and _per_year(value) for value in columns.sample.values(position))
        if (is_beside or _NAMES_THE_UNIT.fullmatch(name)) and position in columns.kept:
            return position
    return None


def _unknown_units(shaped: Shaped, position: int, unknown: list[str]) -> Doubt:
    columns = shaped.columns
    summary = Message(
        "age_units_unknown", "Some ages are taken as years, though a column seems to give them other units."
    )
    advice = Message(
        "age_units_advice",
        "{column} has {values}. Say what they mean with --compute, as in: "
        "age={age}::DOUBLE / CASE {unit} WHEN 'CODE OF MONTHS' THEN 12 WHEN 'CODE OF DAYS' THEN 365.25 ELSE 1 END",
        column=quoted(columns.headers[position]),
        values=quoted_list(unknown, 5),
        age=columns.name_in_sql(columns.fields["age"]),
        unit=columns.name_in_sql(position),
    )
    return Doubt(sentences(summary, advice), summary)

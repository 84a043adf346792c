"""The kinds of record: their fields, which are required, and their keys."""

from dataclasses import dataclass, replace
from typing import Literal

from surveillance.core.errors import InputError
from surveillance.settings.feed import not_a_kind

Type = Literal["condition", "code", "label", "date", "number", "whole", "period"]

# A code is spelt as typed, so an area can be called NA. In a label, NA is a missing value.
TYPES: dict[str, Type] = {
    "condition": "condition",
    "period": "period",
    **dict.fromkeys(("area", "neighbour", "name", "exposure"), "code"),
    **dict.fromkeys(("case_id", "person_id", "sex", "age_group"), "label"),
    **dict.fromkeys(("onset_date", "report_date", "birth_date", "follow_up_start", "follow_up_end"), "date"),
    **dict.fromkeys(("death_date", "start_date", "end_date", "period_start"), "date"),
    **dict.fromkeys(("x", "y", "longitude", "latitude", "age", "expected", "population", "rate"), "number"),
    **dict.fromkeys(("observed", "year"), "whole"),
}

_MAIN_DATES = ("onset_date", "follow_up_start", "start_date", "period_start")

COORDINATES = (("x", "y"), ("longitude", "latitude"))
SPANS = {
    "persons": ("follow_up_start", "follow_up_end"),
    "episodes": ("start_date", "end_date"),
    "exposures": ("start_date", "end_date"),
}


@dataclass(frozen=True)
class Kind:
    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    key: tuple[str, ...]
    dated_by: str | None = None  # the date that may come in parts
    parts: tuple[str, ...] = ()  # the columns that can stand for it
    other_datings: tuple[tuple[str, ...], ...] = ()  # the sets of those that are enough, the best first
    joins_rows: bool = False  # rows of one file that share the key are one record, and no conflict
    is_partial: bool = False  # a row tells only a part of its record, and the rest stays as it is stored

    @property
    def fields(self) -> tuple[str, ...]:
        return self.required + self.optional

    @property
    def datings(self) -> list[tuple[str, ...]]:
        """The ways to give a row's date, the best first."""
        return [(self.dated_by,), *self.other_datings] if self.dated_by else []

    @property
    def id_field(self) -> str | None:
        """The id that a sender gives to its records, or to their persons."""
        return next((field for field in self.key if field.endswith("_id")), None)

    @property
    def date_field(self) -> str | None:
        """The date that places a record in time."""
        return next((field for field in self.fields if field in _MAIN_DATES), None)

    def without_need_of(self, fields: tuple[str, ...]) -> "Kind":
        spared = tuple(field for field in self.required if field in fields)
        required = tuple(field for field in self.required if field not in spared)
        return replace(self, required=required, optional=spared + self.optional)


_PLACE = ("x", "y", "longitude", "latitude")
_KINDS = (
    Kind(
        "cases",
        required=("condition", "onset_date"),
        optional=("case_id", "person_id", "report_date", "area", *_PLACE, "sex", "age", "age_group"),
        key=("condition", "case_id"),
        dated_by="onset_date",
        parts=("year", "month", "day", "week"),
        other_datings=(("year", "month", "day"), ("year", "week")),
    ),
    Kind(
        "persons",
        required=("person_id", "follow_up_start"),
        optional=("follow_up_end", "birth_date", "death_date", "sex", "area"),
        key=("person_id",),
        joins_rows=True,
    ),
    Kind(
        "episodes",
        required=("person_id", "condition", "start_date"),
        optional=("end_date",),
        key=("person_id", "condition", "start_date"),
    ),
    Kind(
        "exposures",
        required=("person_id", "exposure", "start_date"),
        optional=("end_date",),
        key=("person_id", "exposure", "start_date"),
        joins_rows=True,
    ),
    Kind(
        "counts",
        required=("condition", "period_start", "observed"),
        optional=("area", "expected", "period", "sex", "age_group"),
        key=("condition", "area", "period", "period_start"),
        dated_by="period_start",
        parts=("period_end", "year", "month", "day", "week", "four_week"),
        other_datings=(
            ("period_end",),
            ("year", "month", "day"),
            ("year", "week"),
            ("year", "four_week"),
            ("year", "month"),
            ("week",),
            ("month",),
            ("day",),
            ("year",),
        ),
    ),
    Kind(
        "populations",
        required=("area", "year", "population"),
        optional=("sex", "age_group"),
        key=("area", "year", "sex", "age_group"),
    ),
    Kind("areas", required=("area",), optional=("name", *_PLACE), key=("area",)),
    Kind("neighbours", required=("area", "neighbour"), optional=(), key=("area", "neighbour")),
    Kind(
        "reference_rates",
        required=("condition", "rate"),
        optional=("sex", "age_group"),
        key=("condition", "sex", "age_group"),
    ),
)


def kind_named(name: str) -> Kind:
    kinds = {kind.name: kind for kind in _KINDS}
    if name not in kinds:
        raise InputError(not_a_kind(name))
    return kinds[name]

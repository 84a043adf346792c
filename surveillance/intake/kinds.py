"""The eight kinds of record: their fields, which are required, and their keys."""

from dataclasses import dataclass, replace
from typing import Literal

from surveillance.core.errors import InputError, nearest

Type = Literal["condition", "code", "label", "date", "number", "whole", "period"]

# A code is spelt as typed, so an area can be called NA. In a label, NA is a missing value.
TYPES: dict[str, Type] = {
    "condition": "condition",
    "period": "period",
    **dict.fromkeys(("area", "neighbour", "name", "exposure"), "code"),
    **dict.fromkeys(("case_id", "person_id", "sex", "age_group"), "label"),
    **dict.fromkeys(("onset_date", "report_date", "birth_date", "follow_up_start", "follow_up_end"), "date"),
    **dict.fromkeys(("start_date", "end_date", "period_start"), "date"),
    **dict.fromkeys(("x", "y", "longitude", "latitude", "age", "expected", "population"), "number"),
    **dict.fromkeys(("observed", "year"), "whole"),
}

COORDINATES = (("x", "y"), ("longitude", "latitude"))

# Columns from which a date is put together when no column holds it whole.
DATE_PARTS = ("year", "month", "day", "week", "four_week")


@dataclass(frozen=True)
class Kind:
    name: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    key: tuple[str, ...]
    dated_by: str | None = None  # the date that may come in parts

    @property
    def fields(self) -> tuple[str, ...]:
        return self.required + self.optional

    @property
    def parts(self) -> tuple[str, ...]:
        if self.name == "counts":
            return ("period_end", *DATE_PARTS)
        return ("year", "month", "day", "week") if self.dated_by else ()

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
    ),
    Kind("persons", ("person_id", "follow_up_start"), ("follow_up_end", "birth_date", "sex", "area"), ("person_id",)),
    Kind("episodes", ("person_id", "condition", "start_date"), ("end_date",), ("person_id", "condition", "start_date")),
    Kind("exposures", ("person_id", "exposure", "start_date"), ("end_date",), ("person_id", "exposure", "start_date")),
    Kind(
        "counts",
        required=("condition", "period_start", "observed"),
        optional=("area", "expected", "period"),
        key=("condition", "area", "period", "period_start"),
        dated_by="period_start",
    ),
    Kind("populations", ("area", "year", "population"), ("sex", "age_group"), ("area", "year", "sex", "age_group")),
    Kind("areas", ("area",), ("name", *_PLACE), ("area",)),
    Kind("neighbours", ("area", "neighbour"), (), ("area", "neighbour")),
)


def kind_named(name: str) -> Kind:
    kinds = {kind.name: kind for kind in _KINDS}
    if name not in kinds:
        hint = nearest(name, kinds) or f" The kinds are: {', '.join(kinds)}."
        raise InputError(f'"{name}" is not a kind of record.{hint}')
    return kinds[name]

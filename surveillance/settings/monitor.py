"""A monitor: which series the night watches, and how it judges them."""

from datetime import date
from typing import Any, ClassVar, Self

from pydantic import Field, field_validator, model_validator

from surveillance.methods.periods import Period
from surveillance.methods.plan import Plan
from surveillance.settings.feed import column_name
from surveillance.settings.kulldorff import KulldorffOptions
from surveillance.settings.names import Addresses, condition_key

EVERY_CONDITION = "*"
PERSONAL_COLUMNS = ("person_id", "case_id", "birth_date", "x", "y", "longitude", "latitude")
POOLED_BASELINES = ("standardised", "person_time")


class Monitor(Plan):
    known_methods: ClassVar[tuple[str, ...]] = (*Plan.known_methods, "kulldorff")

    name: str = Field(pattern=r"\S", description="Names its signals and alerts.")
    condition: str = Field(pattern=r"\S", description='The condition to watch, or "*" for each one.')
    leave_out: tuple[str, ...] = Field((), description='Conditions that "*" passes over, having their own monitors.')
    period: Period | None = Field(None, description="Unset: weeks, unless the counts come in longer periods.")
    by: tuple[str, ...] = Field(("area",), description="The record columns whose values make the series.")
    periods: int = Field(4, ge=1, le=400, description="How many of the latest periods each night assesses afresh.")
    since: date | None = Field(None, description="History before this date is ignored.")
    reference: tuple[date, date] | None = Field(
        None,
        description="The first and last day of the span whose rates the standardised and person_time baselines use. "
        "Unset: the five years before each period.",
    )
    budget: float | None = Field(
        None, gt=0, description="The most alerts a week that chance may raise. Weaker signals are held back."
    )
    to: Addresses = Field([], description="Who else is mailed this monitor's alerts.")
    kulldorff: KulldorffOptions = Field(KulldorffOptions(), description="The settings of `kulldorff`.")

    @field_validator("by", "leave_out", mode="before")
    @classmethod
    def _one_name_is_a_list(cls, names: Any) -> Any:
        return [names] if isinstance(names, str) else names

    @field_validator("by")
    @classmethod
    def _as_stored(cls, by: tuple[str, ...]) -> tuple[str, ...]:
        columns = tuple(dict.fromkeys(map(column_name, by)))
        if personal := [column for column in columns if column in PERSONAL_COLUMNS]:
            raise ValueError(f"series are named in the mail, so {personal[0]} would put a person's record there.")
        return columns

    @model_validator(mode="after")
    def _settings_agree(self) -> Self:
        if self.leave_out and condition_key(self.condition) != EVERY_CONDITION:
            raise ValueError('`leave_out` goes with condition = "*".')
        if self.reference and self.baseline not in POOLED_BASELINES:
            raise ValueError("`reference` is for the standardised and person_time baselines.")
        if self.reference and self.reference[0] > self.reference[1]:
            raise ValueError("`reference` ends before it starts.")
        return self

    def watches(self, condition: str) -> bool:
        key = condition_key(condition)
        return condition_key(self.condition) in (EVERY_CONDITION, key) and key not in map(condition_key, self.leave_out)

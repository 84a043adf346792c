"""A monitor: which series the night watches, and how it judges them."""

from datetime import date
from typing import Any, ClassVar, Self

from pydantic import Field, field_validator, model_validator

from surveillance.methods.periods import Period
from surveillance.methods.plan import Plan
from surveillance.settings.feed import column_name
from surveillance.settings.kulldorff import KulldorffOptions
from surveillance.settings.names import Addresses

EVERY_CONDITION = "*"
POOLED_BASELINES = ("standardised", "person_time")


class Monitor(Plan):
    known_methods: ClassVar[tuple[str, ...]] = (*Plan.known_methods, "kulldorff")

    name: str = Field(pattern=r"\S", description="Names its signals and alerts.")
    condition: str = Field(pattern=r"\S", description='The condition to watch, or "*" for each one.')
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

    @field_validator("by", mode="before")
    @classmethod
    def _one_column_is_a_list(cls, by: Any) -> Any:
        return [by] if isinstance(by, str) else by

    @field_validator("by")
    @classmethod
    def _as_stored(cls, by: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(dict.fromkeys(map(column_name, by)))

    @model_validator(mode="after")
    def _reference_is_used(self) -> Self:
        if self.reference and self.baseline not in POOLED_BASELINES:
            raise ValueError("`reference` is for the standardised and person_time baselines.")
        if self.reference and self.reference[0] > self.reference[1]:
            raise ValueError("`reference` ends before it starts.")
        return self

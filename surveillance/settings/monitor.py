"""A monitor: which series the night watches, and how it judges them."""

from datetime import date
from typing import Annotated, ClassVar, Self

from pydantic import Field, field_validator, model_validator

from surveillance.core.messages import Message
from surveillance.core.options import ONE_OR_MANY
from surveillance.methods.detectors.registry import CLUSTER_SCANS, DETECTORS
from surveillance.methods.periods import Period
from surveillance.methods.plan import NamesIn, Plan
from surveillance.settings.kulldorff import KulldorffOptions
from surveillance.settings.names import Addresses, column_name, condition_key

EVERY_CONDITION = "*"
PERSONAL_COLUMNS = ("person_id", "case_id", "birth_date", "x", "y", "longitude", "latitude")

Names = Annotated[tuple[str, ...], ONE_OR_MANY]


class Monitor(Plan):
    known_methods: ClassVar[NamesIn] = NamesIn(DETECTORS, CLUSTER_SCANS)

    name: str = Field(pattern=r"\S", description="Names its signals and alerts.")
    condition: str = Field(pattern=r"\S", description='The condition to watch, or "*" for each one.')
    leave_out: Names = Field((), description='Conditions that "*" passes over, having their own monitors.')
    period: Period | None = Field(None, description="Unset: weeks, unless the counts come in longer periods.")
    by: Names = Field(("area",), description="The record columns whose values make the series.")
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

    @field_validator("by")
    @classmethod
    def _as_stored(cls, by: tuple[str, ...]) -> tuple[str, ...]:
        columns = tuple(dict.fromkeys(map(column_name, by)))
        for column in columns:
            if column in PERSONAL_COLUMNS:
                raise ValueError(
                    Message(
                        "series_would_name_person",
                        "series are named in the mail, so {column} would put a person's record there.",
                        column=column,
                    )
                )
        return columns

    @model_validator(mode="after")
    def _settings_agree(self) -> Self:
        if self.leave_out and not self.watches_every_condition:
            raise ValueError(Message("leave_out_of_one_condition", '`leave_out` goes with condition = "*".'))
        if self.reference and not self.baseline_entry.pooled_over:
            raise ValueError(
                Message("reference_not_pooled", "`reference` is for the standardised and person_time baselines.")
            )
        if self.reference and self.reference[0] > self.reference[1]:
            raise ValueError(Message("reference_backwards", "`reference` ends before it starts."))
        return self

    @property
    def watches_every_condition(self) -> bool:
        return condition_key(self.condition) == EVERY_CONDITION

    @property
    def counts_episodes(self) -> bool:
        """Whether it counts the episodes of persons at risk, whatever other records there are."""
        return self.baseline_entry.pooled_over == "time_at_risk"

    @property
    def cluster_scans(self) -> tuple[str, ...]:
        """Its methods that search all areas at once."""
        return tuple(name for name in self.methods if name in CLUSTER_SCANS)

    def watches(self, condition: str) -> bool:
        key = condition_key(condition)
        if self.watches_every_condition:
            return key not in map(condition_key, self.leave_out)
        return key == condition_key(self.condition)

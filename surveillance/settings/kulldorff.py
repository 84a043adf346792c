"""Settings of Kulldorff's scan as a monitor's method."""

from typing import Self

from pydantic import Field, model_validator

from surveillance.core.messages import Message
from surveillance.core.options import Options


class KulldorffOptions(Options):
    max_radius: float = Field(
        default=50, ge=0, description="Widest circle: kilometres for longitude and latitude, else the unit of x and y."
    )
    max_days: int = Field(default=28, ge=1, description="Longest cluster, in days.")
    study_days: int = Field(default=365, ge=2, description="Days of cases that are read, the cluster's own included.")
    alert_days: float = Field(default=365, gt=0, description="Recurrence interval from which a cluster is an alert.")
    action_days: float = Field(default=3650, gt=0, description="Recurrence interval from which it is an action.")
    replicates: int = Field(default=9999, ge=19, le=999_999, description="Shuffles of the dates.")

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.study_days < 2 * self.max_days:
            raise ValueError(
                Message(
                    "kulldorff_study_days_too_few",
                    "study_days must be at least twice max_days, to leave days to compare a cluster with.",
                )
            )
        if self.action_days < self.alert_days:
            raise ValueError(Message("kulldorff_action_before_alert", "action_days must be at least alert_days."))
        return self

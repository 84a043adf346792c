"""The options that cluster tests share. A test's own are in its module, and become its flags."""

from datetime import date
from numbers import Integral
from typing import Annotated, Self

from pydantic import BeforeValidator, Field, PositiveInt, model_validator

from surveillance.core.messages import Message
from surveillance.core.options import Options
from surveillance.methods.clusters.outcome import Draws
from surveillance.settings.criteria import Criteria

MOST_DAYS = 100_000
MOST_GROUPS = 50


def _as_list(given: object) -> object:
    return [given] if isinstance(given, str | Integral) else given


Texts = Annotated[tuple[str, ...], BeforeValidator(_as_list)]
Sizes = Annotated[tuple[PositiveInt, ...], BeforeValidator(_as_list)]


class CommonOptions(Options):
    """What every test can be asked."""

    condition: str | None = None
    where: Criteria = ()
    start: date | None = None
    end: date | None = None
    factor: Texts = ()
    first: Sizes = ()
    by_group: bool = False
    groups: int | None = Field(default=None, ge=2, le=MOST_GROUPS)
    seed: int = Field(default=1, ge=0)
    replicates: int | None = Field(default=None, ge=19, le=999_999)

    @property
    def draws(self) -> Draws:
        return Draws(self.seed, self.replicates)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.start and self.end and self.start > self.end:
            raise ValueError(Message("cluster_start_after_end", "start is after end."))
        if self.by_group and not self.factor:
            raise ValueError(Message("cluster_groups_need_factor", "by_group needs a factor to form the groups."))
        if self.groups and not self.factor:
            raise ValueError(Message("cluster_tree_needs_factor", "groups needs the factors on which to form them."))
        if self.groups and self.by_group:
            raise ValueError(Message("cluster_two_groupings", "give groups or by_group, not both."))
        return self


class NearestOptions(CommonOptions):
    """For a test on nearest neighbours."""

    nearest: int = Field(default=3, ge=1, le=1000, description="neighbours to use.", json_schema_extra={"metavar": "K"})


class ControlOptions(CommonOptions):
    """For a test that compares cases with controls."""

    control: str | None = Field(
        default=None, description="these rows are the controls.", json_schema_extra={"metavar": "COLUMN=VALUE"}
    )

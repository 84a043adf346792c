"""Each cluster test's settings."""

from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PositiveInt, model_validator

from surveillance.core.options import Options


def _listed(given: Any) -> Any:
    return [given] if isinstance(given, str | int) else given


Texts = Annotated[tuple[str, ...], BeforeValidator(_listed)]
Sizes = Annotated[tuple[PositiveInt, ...], BeforeValidator(_listed)]
Days = Annotated[int, Field(le=100_000)]


class Inquiry(Options):
    """What every test can be asked."""

    condition: str | None = None
    where: Texts = ()
    start: date | None = None
    end: date | None = None
    factor: Texts = ()
    first: Sizes = ()
    by_group: bool = False
    seed: int = Field(default=1, ge=0)
    replicates: int | None = Field(default=None, ge=19, le=999_999)

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.start and self.end and self.start > self.end:
            raise ValueError("start is after end.")
        if self.by_group and not self.factor:
            raise ValueError("by_group needs a factor to form the groups.")
        return self


class ScanOptions(Inquiry):
    window: Sizes = ()
    step: Annotated[Days, Field(ge=1)] | None = None


class KnoxOptions(Inquiry):
    space: float = Field(ge=0)
    days: Annotated[Days, Field(ge=0)]


class CellOptions(Inquiry):
    over: Literal["time", "space", "both"] | None = None
    days: Annotated[Days, Field(ge=1)] | None = None
    grid: float | None = Field(default=None, gt=0)


class GrimsonOptions(CellOptions):
    mark: Literal["above", "significant"] | None = None
    threshold: float | None = Field(default=None, ge=0)

    @model_validator(mode="after")
    def _one_rule(self) -> Self:
        if self.mark and self.threshold is not None:
            raise ValueError("give mark or threshold, not both.")
        return self


class NearestOptions(Inquiry):
    nearest: int = Field(default=3, ge=1, le=1000)


class ControlOptions(NearestOptions):
    control: str | None = None


class CylinderOptions(Inquiry):
    max_radius: float = Field(ge=0)
    max_days: Annotated[Days, Field(ge=1)]
    prospective: bool = False
    max_clusters: int = Field(default=10, ge=1)

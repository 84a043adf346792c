"""The keywords of the public functions, for editors and type checkers. None is the same as leaving one out."""

from collections.abc import Sequence
from datetime import date
from os import PathLike
from typing import Literal, TypedDict

import pandas as pd

from surveillance.settings.feed import ReadingKeywords

Source = pd.DataFrame | str | PathLike[str]


class MethodKeywords(TypedDict, total=False):
    """What the tests are asked, each taking its own: the flags that `cluster` and `power` share."""

    window: int | Sequence[int] | None
    step: int | Sequence[int] | None
    space: float | None
    days: int | None
    over: Literal["time", "space", "both"] | None
    grid: float | None
    mark: Literal["above", "significant"] | None
    threshold: float | None
    nearest: int | None
    max_radius: float | None
    max_days: int | None
    prospective: bool | None
    max_clusters: int | None
    replicates: int | None


class ClusterKeywords(MethodKeywords, ReadingKeywords, total=False):
    """The flags of `surveillance cluster`."""

    condition: str | None
    start: date | str | None
    end: date | str | None
    control: str | None
    controls: Source | None
    areas: Source | None
    neighbours: Source | None
    populations: Source | None
    factor: str | Sequence[str] | None
    first: int | Sequence[int] | None
    by_group: bool | None
    groups: int | None
    seed: int | None
    report: str | PathLike[str] | None


class EpidemicKeywords(TypedDict, total=False):
    """An epidemic's shape: the flags that `power` and `simulate epidemic` share."""

    initial: int | None
    side: float | None
    inner: float | None
    background: float | None
    study_days: int | None
    factor: Sequence[float] | None


class PowerKeywords(MethodKeywords, EpidemicKeywords, total=False):
    """The flags of `surveillance power`."""


class SimulationKeywords(EpidemicKeywords, ReadingKeywords, total=False):
    """The flags of `surveillance simulate epidemic`."""

    cases: int | None
    beta: float | None
    start: date | str | None

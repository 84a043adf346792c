"""`power`: what a cluster test or a relapse study would find, measured by simulation."""

from collections.abc import Sequence
from typing import Any, Literal, Unpack, overload

import pandas as pd

from surveillance import clusters
from surveillance.clusters.keywords import PowerKeywords
from surveillance.relapse import CohortKeywords, cohort_power


@overload
def power(method: Literal["cohort"], **options: Unpack[CohortKeywords]) -> pd.DataFrame: ...


@overload
def power(
    method: str,
    *,
    cases: int | Sequence[int] = ...,
    beta: float | Sequence[float] = ...,
    runs: int = ...,
    measure: Literal["power", "size"] | None = ...,
    seed: int = ...,
    **options: Unpack[PowerKeywords],
) -> pd.DataFrame: ...


def power(method: str, **options: object) -> pd.DataFrame:
    """A cluster test's power and size or, for "cohort", each relapse indicator's bias, coverage and power.

    The options are the flags of `surveillance power METHOD`.
    """
    given: dict[str, Any] = options  # the overloads above have their types
    if method == "cohort":
        return cohort_power(**given)
    return clusters.power(method, **given)

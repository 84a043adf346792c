"""What every cluster test gives."""

from dataclasses import dataclass, field
from typing import Any, Literal, Self

import numpy as np

from surveillance.core.messages import Message
from surveillance.methods.arrays import Floats

FEWEST_CASES = 4

Verdict = Literal["significant", "doubtful", "not_significant", "not_assessed"]


class NotAssessed(Exception):  # noqa: N818 - an answer, and no fault
    """These data cannot answer the test's question. The message says why."""

    def __init__(self, reason: Any) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Draws:
    """How a null distribution is drawn. Without `replicates`, each test draws what its cost allows."""

    seed: int = 1
    replicates: int | None = None

    def generator(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def or_else(self, usual: int) -> Self:
        return type(self)(self.seed, self.replicates or usual)

    @property
    def count(self) -> int:
        return self.replicates or 999


@dataclass(frozen=True)
class Null:
    """A value that was observed, and the values that chance gave."""

    observed: float
    values: Floats
    how: Literal["permutation", "simulation", "exact"]

    def tail(self, value: float) -> float:
        # One sum added up in two orders may differ in its last digits, and is still a tie.
        as_extreme = int(np.count_nonzero(self.values >= value - 1e-10 * max(1.0, abs(value))))
        if self.how == "exact":  # the observed arrangement is one of those listed
            return as_extreme / self.values.size
        return (1 + as_extreme) / (1 + self.values.size)

    @property
    def smallest_p(self) -> float:
        return self.tail(max(self.observed, self.values.max()))

    def rescaled(self, less: float, over: float) -> Self:
        return type(self)((self.observed - less) / over, (self.values - less) / over, self.how)


@dataclass(frozen=True)
class Finding:
    statistic: float
    expected: float
    null: Null
    figures: dict[str, Any] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    bound: float | None = None
    """An upper limit of the p-value, where that says more than the draws can."""

    @property
    def p_value(self) -> float:
        return self.null.tail(self.null.observed) if self.bound is None else self.bound

    @property
    def p_method(self) -> str:
        return self.null.how if self.bound is None else "bound"


def verdict(p_value: float | None) -> Verdict:
    if p_value is None:
        return "not_assessed"
    return "significant" if p_value < 0.05 else "doubtful" if p_value <= 0.1 else "not_significant"


def need_cases(cases: int) -> None:
    if cases < FEWEST_CASES:
        raise NotAssessed(
            Message(
                "cluster_too_few_cases",
                "Too few cases: {cases}, where the test needs at least {fewest}.",
                cases=cases,
                fewest=FEWEST_CASES,
            )
        )


def need_several_days(days: np.ndarray[Any, Any]) -> None:
    need_cases(days.size)
    if days.min() == days.max():
        raise NotAssessed(Message("cluster_one_day", "All cases are on one day, so their dates cannot be compared."))

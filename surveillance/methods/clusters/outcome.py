"""What the statistic of every cluster test comes to: a value, and how often chance gives as much."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np

from surveillance.core.messages import Message
from surveillance.methods.arrays import Days, Floats, Ints

FEWEST_CASES = 4
SIGNIFICANT_BELOW = 0.05
DOUBTFUL_UP_TO = 0.1
USUAL_REPLICATES = 999

Verdict = Literal["significant", "doubtful", "not_significant", "not_assessed"]


class NotAssessed(Exception):  # noqa: N818 - an answer, and no fault
    """These data cannot answer the test's question."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason


@dataclass(frozen=True)
class Draws:
    """How a null distribution is drawn. Without `replicates`, each test draws what its cost allows."""

    seed: int = 1
    replicates: int | None = None

    def generator(self) -> np.random.Generator:
        return np.random.default_rng(self.seed)

    def with_default(self, replicates: int) -> Self:
        return replace(self, replicates=self.replicates or replicates)

    @property
    def count(self) -> int:
        return self.replicates or USUAL_REPLICATES

    def batches(self, most: int) -> list[int]:
        """The sizes of the batches, of no more than `most`, that make up the count."""
        return [min(most, self.count - done) for done in range(0, self.count, most)]


@dataclass(frozen=True)
class NullDistribution:
    """A value that was observed, and the values that chance gave."""

    observed: float
    values: Floats
    how: Literal["permutation", "simulation", "exact"]

    def tail(self, value: float) -> float:
        """The chance of this value or a higher one."""
        # One sum added up in two orders may differ in its last digits, and is still a tie.
        tolerance = 1e-10 * max(1.0, abs(value))
        as_extreme = int(np.count_nonzero(self.values >= value - tolerance))
        if self.how == "exact":  # the observed arrangement is one of those listed
            return as_extreme / self.values.size
        return (1 + as_extreme) / (1 + self.values.size)

    @property
    def p_value(self) -> float:
        return self.tail(self.observed)

    @property
    def smallest_p(self) -> float:
        return self.tail(max(self.observed, self.values.max()))

    def divided_by(self, scale: float) -> Self:
        return replace(self, observed=self.observed / scale, values=self.values / scale)


@dataclass(frozen=True)
class Outcome:
    statistic: float
    expected: float
    null: NullDistribution
    figures: dict[str, Any] = field(default_factory=dict)
    """The method's own, under their names in the result."""
    notes: tuple[Message, ...] = ()
    bound: float | None = None
    """An upper limit of the p-value, where that says more than the draws can."""

    @property
    def p_value(self) -> float:
        return self.null.p_value if self.bound is None else self.bound

    @property
    def p_method(self) -> str:
        return self.null.how if self.bound is None else "bound"

    @property
    def is_notable(self) -> bool:
        """Significant, or at least doubtful."""
        return self.p_value <= DOUBTFUL_UP_TO

    @property
    def is_beyond_the_draws(self) -> bool:
        """Whether no draw was as extreme, so that more of them might give a smaller p-value."""
        return self.p_method != "exact" and self.p_value == 1 / (1 + self.null.values.size)


def verdict(p_value: float | None) -> Verdict:
    if p_value is None:
        return "not_assessed"
    if p_value < SIGNIFICANT_BELOW:
        return "significant"
    if p_value <= DOUBTFUL_UP_TO:
        return "doubtful"
    return "not_significant"


def holm(p_values: Floats) -> Floats:
    """Each p-value once all of them are allowed for (Holm 1979). It holds however the tests depend on one another."""
    order = np.argsort(p_values)
    tests_left = np.arange(p_values.size, 0, -1)
    adjusted = np.empty(p_values.size)
    adjusted[order] = np.maximum.accumulate(p_values[order] * tests_left)
    return np.minimum(adjusted, 1)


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


def need_several_days(days: Days | Ints) -> None:
    need_cases(days.size)
    if days.min() == days.max():
        raise NotAssessed(Message("cluster_one_day", "All cases are on one day, so their dates cannot be compared."))

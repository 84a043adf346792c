"""What baselines and detectors take and give: matrices with a row a series, a column a period.

Each row's result must depend on that row alone, to the last bit, so that neither the size of a
batch nor its company can change a night. Sum along the last axis of C-ordered arrays, iterate
each row until it converges itself, and keep BLAS products across rows out.
"""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from surveillance.methods.arrays import Bools, Days, Floats
from surveillance.methods.periods import PERIODS_PER_YEAR, Period

Texts = NDArray[np.object_]
Levels = NDArray[np.int8]

SHORTEST_RUN_UP = 12


class Level(IntEnum):
    """A verdict on one period. Its name in lower case is what users see."""

    NOT_ASSESSED = 0
    NONE = 1
    ALERT = 2
    ACTION = 3


@dataclass(frozen=True)
class Series:
    """A batch of series on one unbroken timeline. NaN is unknown."""

    observed: Floats
    period: Period
    starts: Days
    first_assessed: int
    """The columns from this one on are assessed, each from its own past alone."""
    supplied: Floats | None = None
    """Expected counts that came with the series."""
    population: Floats | None = None
    """NaN throughout for a series that has none."""
    confirmed: Bools | None = None
    """Periods of confirmed outbreaks."""

    @property
    def assessed(self) -> slice:
        return slice(self.first_assessed, None)

    @property
    def run_up_start(self) -> int:
        """The first column that needs a baseline: a year, and 12 periods, before the assessed."""
        return max(0, self.first_assessed - run_up(self.period))

    @property
    def history(self) -> Floats:
        """The counts that a baseline may learn from: confirmed outbreaks are unknown."""
        if self.confirmed is None:
            return self.observed
        return np.where(self.confirmed, np.nan, self.observed)


def run_up(period: Period) -> int:
    """How many periods before the assessed ones Cusum and Scan may look at."""
    return max(int(PERIODS_PER_YEAR[period]), SHORTEST_RUN_UP)


@dataclass(frozen=True)
class Expectation:
    """A baseline's answer. Each matrix has the shape of `Series.observed`.

    Only columns from `Series.run_up_start` on are read.
    """

    expected: Floats
    """NaN where it cannot be told."""
    dispersion: Floats
    """The variance of a new count over its mean: at least 1."""
    reason: Texts
    """Why `expected` is NaN, or which fallback gave it; else empty. Read for assessed columns."""
    min_cases: Floats
    """The fewest cases that may signal. A baseline leaves it at 0, for the monitor to set."""

    @classmethod
    def unknown(cls, series: Series, reason: str = "") -> "Expectation":
        """Nothing known yet: for a baseline to fill in."""
        shape = series.observed.shape
        return cls(np.full(shape, np.nan), np.ones(shape), texts(shape, reason), np.zeros(shape))

    @property
    def estimated(self) -> Bools:
        """Where the expected count was learnt, not given: only there has a monitor a fewest number of cases."""
        return self.min_cases > 0

    def __getitem__(self, columns: slice) -> "Expectation":
        return Expectation(**{name: value[:, columns] for name, value in vars(self).items()})


@dataclass(frozen=True)
class Verdicts:
    """A detector's answer. Each matrix has a column for each assessed period.

    The caller marks a period not assessed when its count is unknown or the baseline is NaN.
    """

    expected: Floats
    statistic: Floats
    threshold: Floats
    """On the scale of the statistic."""
    p_value: Floats
    level: Levels
    reason: Texts
    """Empty, or a phrase in lower case. It goes into mail, so it never holds an observed count."""
    chance: Floats
    """The probability that chance alone gives evidence this strong in one period."""
    upper: Floats
    """The highest count that would not have signalled, given the periods before."""


def texts(shape: tuple[int, ...], text: str = "") -> Texts:
    """A matrix of reasons that all say the same."""
    matrix = np.empty(shape, dtype=object)
    matrix.fill(text)
    return matrix


def levels(alert: Bools, action: Bools | None = None) -> Levels:
    """ACTION where `action` holds, else ALERT where `alert` does, else NONE."""
    level = np.where(alert, Level.ALERT, Level.NONE).astype(np.int8)
    if action is not None:
        level[action] = Level.ACTION
    return level

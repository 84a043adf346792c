"""How many alerts chance alone raises among many series, and the evidence that keeps them within a budget."""

from dataclasses import dataclass
from math import ceil

import numpy as np

from surveillance.methods.arrays import Floats
from surveillance.methods.periods import Period
from surveillance.methods.tails import count_limit, count_tail

MEAN_DAYS: dict[Period, float] = {"day": 1, "week": 7, "4-weeks": 365.25 / 13, "month": 365.25 / 12, "year": 365.25}

SAMPLE = 2000
"""The search for a cutoff looks at this many series at most, evenly spread."""


@dataclass(frozen=True)
class QuietPeriod:
    """One period of many series, were nothing happening: each count's law, and the highest that no method minds."""

    expected: Floats
    dispersion: Floats
    upper: Floats
    tests: int
    """How many different kinds of evidence the methods weigh."""

    def alerts(self, cutoff: float = 1.0) -> float:
        """The alerts to expect when signals whose chance is above `cutoff` are held back.

        Every method signals from some count on, so a series alerts when its count passes the lowest of their limits.
        Under a cutoff, each kind of evidence passes about as often as the count's own tail does.
        """
        rates = count_tail(self.upper + 1, self.expected, self.dispersion)
        if cutoff < 1:
            passing = count_limit(cutoff, self.expected, self.dispersion) + 1
            tails = count_tail(np.maximum(passing, self.upper + 1), self.expected, self.dispersion)
            rates = np.minimum(rates, self.tests * tails)
        return float(rates.sum())

    def cutoff(self, budget: float) -> float:
        """The weakest evidence, as a chance, that leaves at most `budget` alerts; 1 when all may pass."""
        if self.alerts() <= budget:
            return 1.0
        every = ceil(len(self.upper) / SAMPLE)
        sample = QuietPeriod(self.expected[::every], self.dispersion[::every], self.upper[::every], self.tests)
        share = len(sample.upper) / len(self.upper)
        # Bonferroni's cutoff is always within the budget. Small counts have few possible tails, and leave room.
        within = budget / len(self.upper) / self.tests
        beyond = 1.0
        while beyond > 1.02 * within:
            middle = float(np.sqrt(within * beyond))
            if sample.alerts(middle) <= budget * share:
                within = middle
            else:
                beyond = middle
        return within

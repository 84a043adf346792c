"""The two-by-two table of each cell, with what it takes to allow for one person's many spells."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.relapse.estimates import Group, blank_unless

Basis = Literal["rate", "risk"]
BASES: tuple[Basis, ...] = ("rate", "risk")
FREQUENCY: dict[Basis, str] = {"rate": "incidence_density", "risk": "cumulative_incidence"}

ARMS: tuple[Group, ...] = ("exposed", "unexposed")
TOTALS = ("exposed_events", "exposed_at_risk", "unexposed_events", "unexposed_at_risk")

# How much of each arm a group holds.
_SHARES: dict[Group, Floats] = {
    "total": np.array([1.0, 1.0]),
    "exposed": np.array([1.0, 0.0]),
    "unexposed": np.array([0.0, 1.0]),
}


@dataclass(frozen=True)
class Arms:
    """Events and what was at risk of them: person-time for rates, spells for risks.

    Each person has the four TOTALS. `totals` adds them over persons (cells by 4),
    and `products` adds their outer products (cells by 4 by 4).
    """

    basis: Basis
    totals: Floats
    products: Floats
    persons: dict[Group, Floats]

    @classmethod
    def of_persons(cls, basis: Basis, events: Floats, at_risk: Floats, is_exposed: Bools) -> "Arms":
        """One cell, of persons who each stay in one arm."""
        totals = np.array([own * in_arm for in_arm in (is_exposed, ~is_exposed) for own in (events, at_risk)], float)
        exposed, unexposed = np.count_nonzero(totals[1::2], axis=1)[:, None].astype(float)
        persons: dict[Group, Floats] = {"total": exposed + unexposed, "exposed": exposed, "unexposed": unexposed}
        return cls(basis, totals.sum(axis=1)[None], (totals @ totals.T)[None], persons)

    @classmethod
    def stacked(cls, parts: Sequence["Arms"]) -> "Arms":
        """The cells of each part, in turn."""
        return cls(
            parts[0].basis,
            np.concatenate([part.totals for part in parts]),
            np.concatenate([part.products for part in parts]),
            {group: np.concatenate([part.persons[group] for part in parts]) for group in _SHARES},
        )

    def events(self, group: Group = "total") -> Floats:
        return self.totals[:, 0::2] @ _SHARES[group]

    def at_risk(self, group: Group = "total") -> Floats:
        return self.totals[:, 1::2] @ _SHARES[group]

    def frequency(self, group: Group = "total") -> Floats:
        return self.events(group) / self.at_risk(group)

    def variance(self, group: Group = "total") -> Floats:
        """Of the frequency, were spells independent: Poisson or binomial."""
        frequency = self.frequency(group)
        if self.basis == "rate":
            return frequency / self.at_risk(group)
        return frequency * (1 - frequency) / self.at_risk(group)

    def gradient(self, group: Group = "total") -> Floats:
        """How the group's frequency moves with each of the four totals."""
        at_risk = self.at_risk(group)
        slopes = np.column_stack([1 / at_risk, -self.events(group) / at_risk**2])
        return np.hstack([share * slopes for share in _SHARES[group]])

    def robust_variance(self, gradient: Floats) -> Floats:
        """The sandwich variance, clustered on the person, of any function of frequencies with this gradient."""
        terms = gradient[:, :, None] * self.products * gradient[:, None, :]
        variance = terms.sum(axis=(1, 2))
        # When all persons are alike the terms cancel, and only rounding is left.
        return blank_unless(variance > 1e-12 * np.abs(terms).sum(axis=(1, 2)), variance)

    def robust_log_ratio_variance(self) -> Floats:
        exposed, unexposed = (self.gradient(arm) / self.frequency(arm)[:, None] for arm in ARMS)
        return self.robust_variance(exposed - unexposed)

    @property
    def two_by_two(self) -> tuple[Floats, Floats, Floats, Floats]:
        """a events in n1 at risk among the exposed, and b in n0 among the unexposed."""
        a, n1, b, n0 = self.totals.T
        return a, n1, b, n0

    @property
    def ratio(self) -> Floats:
        return self.frequency("exposed") / self.frequency("unexposed")

    @property
    def difference(self) -> Floats:
        return self.frequency("exposed") - self.frequency("unexposed")

    @property
    def persons_in_smaller_arm(self) -> Floats:
        return np.minimum(self.persons["exposed"], self.persons["unexposed"])

    @property
    def excess(self) -> Floats:
        """Exposed events less those expected if exposure did nothing."""
        a, n1, b, n0 = self.two_by_two
        return (a * n0 - b * n1) / (n1 + n0)

    @property
    def null_variance(self) -> Floats:
        """Of the exposed events given the margins: binomial for rates, hypergeometric for risks."""
        a, n1, b, n0 = self.two_by_two
        events, at_risk = a + b, n1 + n0
        binomial = events * n1 * n0 / at_risk**2
        if self.basis == "rate":
            return binomial
        return binomial * (at_risk - events) / (at_risk - 1)

    @property
    def chi(self) -> Floats:
        """The excess in standard deviations."""
        return self.excess / np.sqrt(self.null_variance)

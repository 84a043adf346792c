"""Cox's model on pieces of time at risk, with Efron's rule for ties and a variance clustered on the person.

Times are whole days, and many pieces share their covariates. So pieces are counted once, by day and pattern of
covariates, and each step of the fit works on those counts.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.relapse.newton import (
    Likelihood,
    LogRatio,
    first_row_of_inverse,
    informative_columns,
    maximise,
    rows_times,
    sums_of_products,
)


@dataclass(frozen=True)
class RiskSets:
    """Event times are numbered through all strata. A piece is at risk from `first` up to, but not at, `beyond`."""

    first: Ints
    beyond: Ints
    event: Bools
    times: int


def risk_sets(start: Ints, stop: Ints, event: Bools, stratum: Ints | int = 0) -> RiskSets:
    """Each piece covers the days after its start, up to and including its stop."""
    # Strata are laid end to end on one line of days, so that no piece reaches into the next.
    offset = stratum * (stop.max() + 1)
    start, stop = start + offset, stop + offset
    has_event = np.bincount(stop[event], minlength=stop.max() + 1) > 0
    times_so_far = np.cumsum(has_event)
    return RiskSets(times_so_far[start], times_so_far[stop], event, int(times_so_far[-1]))


def cox(sets: RiskSets, person: Ints, pattern: Ints, covariates: sparse.csr_array) -> LogRatio:
    """`pattern` is each piece's row of `covariates`, whose first column is the exposure."""
    model = _PartialLikelihood(sets, pattern, covariates)
    at_zero = model.at(np.zeros(covariates.shape[1]))
    sizes = covariates.power(2).T @ model.expected_events(np.ones(covariates.shape[0]))
    columns = informative_columns(at_zero.information, sizes)
    model.covariates = covariates[:, columns]

    coefficients = maximise(model.at, np.zeros(len(columns)))
    influence = np.bincount(person, model.influence(coefficients))
    return LogRatio(coefficients[0], float(influence @ influence))


@dataclass(frozen=True)
class _Ties:
    """Sums over the d events of each time. The k-th of them, from 0, sees a risk set without k / d of each.

    With f = k / d and s the risk that is left: `hazard` adds up 1 / s, `spared` f / s, and `squares` the
    three of 1 / s², f / s² and f² / s².
    """

    log_risk: float
    hazard: Floats
    spared: Floats
    squares: tuple[Floats, Floats, Floats]


class _PartialLikelihood:
    def __init__(self, sets: RiskSets, pattern: Ints, covariates: sparse.csr_array) -> None:
        self.sets, self.pattern, self.covariates = sets, pattern, covariates

        def counted(time: Ints, patterns: Ints) -> sparse.csc_array:
            shape = (sets.times + 1, covariates.shape[0])
            # Stored by pattern, so that a product reads the many patterns in order.
            return sparse.csc_array((np.ones(len(time)), (time, patterns)), shape=shape)[:-1]

        # Both are times by patterns. The changes add up to the numbers at risk.
        self.changes = counted(sets.first, pattern) - counted(sets.beyond, pattern)
        self.event_time = sets.beyond[sets.event] - 1
        self.events = counted(self.event_time, pattern[sets.event])
        self.observed = self.events.sum(axis=0)

        self.tied = np.bincount(self.event_time)
        self.first_tied = np.cumsum(self.tied) - self.tied
        place_among_tied = np.arange(len(self.event_time)) - self.first_tied.repeat(self.tied)
        self.share_gone = place_among_tied / self.tied.repeat(self.tied)

    def at(self, coefficients: Floats) -> Likelihood:
        covariates = self.covariates
        log_risk = covariates @ coefficients
        risk = np.exp(log_risk)
        ties = self._ties(risk)
        expected = self._expected(risk, ties)

        weighted = rows_times(covariates, risk)
        at_risk = np.cumsum((self.changes @ weighted).toarray(), axis=0)
        failing = (self.events @ weighted).toarray()
        whole, mixed, gone = (square[:, None] for square in ties.squares)
        squared_means = at_risk.T @ (whole * at_risk - mixed * failing) - failing.T @ (mixed * at_risk - gone * failing)
        return Likelihood(
            log=self.observed @ log_risk - ties.log_risk,
            score=covariates.T @ (self.observed - expected),
            information=sums_of_products(covariates, expected) - squared_means,
        )

    def expected_events(self, risk: Floats) -> Floats:
        """For each pattern."""
        return self._expected(risk, self._ties(risk))

    def _expected(self, risk: Floats, ties: _Ties) -> Floats:
        hazard_to_come = np.cumsum(ties.hazard[::-1])[::-1]
        return np.asarray(risk * (self.changes.T @ hazard_to_come - self.events.T @ ties.spared))

    def _ties(self, risk: Floats) -> _Ties:
        at_risk, failing = np.cumsum(self.changes @ risk), self.events @ risk
        left = at_risk.repeat(self.tied) - self.share_gone * failing.repeat(self.tied)
        hazard, spared = 1 / left, self.share_gone / left

        def summed(values: Floats) -> Floats:
            return np.add.reduceat(values, self.first_tied)

        squares = (summed(hazard * hazard), summed(hazard * spared), summed(spared * spared))
        return _Ties(np.log(left).sum(), summed(hazard), summed(spared), squares)

    def influence(self, coefficients: Floats) -> Floats:
        """How far each piece moves the exposure's coefficient: its score residual, over the information."""
        sets, time = self.sets, self.event_time
        risk = np.exp(self.covariates @ coefficients)
        ties = self._ties(risk)
        whole, mixed, gone = ties.squares

        # Only one coefficient is wanted, so the covariates become one number for each pattern.
        value = self.covariates @ first_row_of_inverse(self.at(coefficients).information)
        at_risk, failing = np.cumsum(self.changes @ (risk * value)), self.events @ (risk * value)
        mean = (ties.hazard * at_risk - ties.spared * failing) / self.tied
        mean_by_hazard = whole * at_risk - mixed * failing
        mean_by_spared = mixed * at_risk - gone * failing

        def while_at_risk(each_time: Floats) -> Floats:
            so_far = np.r_[0, np.cumsum(each_time)]
            return np.asarray(so_far[sets.beyond] - so_far[sets.first])

        risk, value = risk[self.pattern], value[self.pattern]
        influence = risk * (while_at_risk(mean_by_hazard) - value * while_at_risk(ties.hazard))
        risk, value = risk[sets.event], value[sets.event]
        influence[sets.event] += value - mean[time] + risk * (value * ties.spared[time] - mean_by_spared[time])
        return np.asarray(influence)

"""The negative binomial model: Poisson events, at a rate that a gamma proneness multiplies for each person.

A person with time in both arms keeps one proneness in both. Where nobody has, this is the usual model of one count
for each person.
"""

from functools import partial

import numpy as np
from scipy import optimize, sparse

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.relapse import notes
from surveillance.methods.relapse.newton import (
    Likelihood,
    LogRatio,
    NoFitError,
    first_row_of_inverse,
    informative_columns,
    maximise,
    rows_times,
    sums_of_products,
)

_MOST_ROUNDS = 100
# Of the variance of proneness, which is 1 / theta. Below the least, the model is Poisson's.
_LEAST_VARIANCE, _MOST_VARIANCE = 1e-6, 1e6


def negative_binomial(
    days: Ints, event: Bools, person: Ints, pattern: Ints, covariates: sparse.csr_array
) -> tuple[LogRatio, float]:
    """The exposure's coefficient, with Wald's variance at the fitted theta, and theta: infinite if persons are alike.

    `pattern` is each piece's row of `covariates`, whose first column is the exposure.
    """
    # The constant comes second, ahead of any column that might repeat it.
    constant = sparse.csr_array(np.ones((covariates.shape[0], 1)))
    covariates = sparse.hstack([covariates[:, :1], constant, covariates[:, 1:]], format="csr")
    model = _Counts(days, event, person, pattern, covariates)
    poisson = model.at(np.zeros(covariates.shape[1]), variance=0).information
    columns = informative_columns(poisson, poisson.diagonal())
    model.covariates = covariates[:, columns]

    # The coefficients and the variance hardly depend on each other, so each is fitted in turn.
    coefficients, variance = np.zeros(len(columns)), 0.0
    for _ in range(_MOST_ROUNDS):
        coefficients = maximise(partial(model.at, variance=variance), coefficients)
        last_variance, variance = variance, model.best_variance(coefficients)
        if abs(variance - last_variance) <= 1e-7 * variance + 1e-10:
            information = model.expected_information(coefficients, variance)
            theta = 1 / variance if variance else np.inf
            return LogRatio(coefficients[0], first_row_of_inverse(information)[0]), theta
    raise NoFitError(notes.NOT_CONVERGED)


class _Counts:
    def __init__(self, days: Ints, event: Bools, person: Ints, pattern: Ints, covariates: sparse.csr_array) -> None:
        self.covariates = covariates
        # Persons by patterns: the events that their days would bring at the overall rate.
        self.at_overall_rate = sparse.csr_array(
            (days * (event.sum() / days.sum()), (person, pattern)), shape=(person.max() + 1, covariates.shape[0])
        )
        self.of_pattern = np.bincount(pattern[event], minlength=covariates.shape[0])
        self.of_person = np.bincount(person[event], minlength=person.max() + 1)

    def at(self, coefficients: Floats, variance: float) -> Likelihood:
        log_rate = self.covariates @ coefficients
        rate = np.exp(log_rate)
        expected = self.at_overall_rate @ rate
        cost = expected.sum()  # Poisson's
        if variance:
            cost = (self.of_person + 1 / variance) @ np.log1p(variance * expected)
        # What a person's own events say of their proneness.
        proneness = (1 + variance * self.of_person) / (1 + variance * expected)
        fitted = rate * (self.at_overall_rate.T @ proneness)
        return Likelihood(
            log=self.of_pattern @ log_rate - cost,
            score=self.covariates.T @ (self.of_pattern - fitted),
            information=self._information(rate, fitted, proneness * variance / (1 + variance * expected)),
        )

    def expected_information(self, coefficients: Floats, variance: float) -> Floats:
        """Fisher's, in which everyone's proneness is its mean of 1."""
        rate = np.exp(self.covariates @ coefficients)
        expected = self.at_overall_rate @ rate
        fitted = rate * self.at_overall_rate.sum(axis=0)
        return self._information(rate, fitted, variance / (1 + variance * expected))

    def _information(self, rate: Floats, fitted: Floats, weights: Floats) -> Floats:
        """Poisson's, less what each person's unknown proneness takes away."""
        poisson = sums_of_products(self.covariates, fitted)
        if not weights.any():
            return poisson
        by_person = self.at_overall_rate @ rows_times(self.covariates, rate)
        return poisson - sums_of_products(by_person, weights)

    def best_variance(self, coefficients: Floats) -> float:
        expected = self.at_overall_rate @ np.exp(self.covariates @ coefficients)
        # For whole counts, a difference of digammas is a short sum: over each k, for the persons with more events.
        persons_above = np.cumsum(np.bincount(self.of_person)[::-1])[::-1][1:]
        k = np.arange(len(persons_above))

        def slope(log_variance: float) -> float:
            """Of the log-likelihood, in the variance."""
            variance = np.exp(log_variance)
            scaled = variance * expected
            from_counts = persons_above @ (k / (1 + variance * k)) - self.of_person @ (expected / (1 + scaled))
            return float(from_counts + (np.log1p(scaled) - scaled / (1 + scaled)).sum() / variance**2)

        least, most = np.log([_LEAST_VARIANCE, _MOST_VARIANCE])
        if slope(least) <= 0:
            return 0.0
        if not slope(most) < 0:
            raise NoFitError(notes.NOT_CONVERGED)
        return float(np.exp(optimize.brentq(slope, least, most, xtol=1e-10)))

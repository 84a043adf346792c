"""Log-linear regression of counts, in which each group of terms is shrunk as far as the data allow."""

import numpy as np

from surveillance.methods.arrays import Floats
from surveillance.methods.baselines.model.design import ModelDesign

_LONGEST_STEP = 2.0
_MOST_PRECISION = 1e12
# A group survives when its squared z-scores average more than this.
_SCEPTICISM = 1.5


class Regression:
    """One fit for each row, improved a step at a time. The steps are as many for every row."""

    def __init__(self, design: ModelDesign, log_rates: Floats) -> None:
        self._design = design
        self._coefficients = np.matvec(design.least_squares, log_rates)
        self._precision = np.tile(design.least_precision, (len(log_rates), 1))
        self._log_rates: Floats = np.vecmat(self._coefficients, design.past_terms)
        self.past_rates: Floats = np.exp(self._log_rates)
        self._covariance: Floats = np.zeros((len(log_rates), *design.same_group.shape))

    def rates(self) -> Floats:
        return np.asarray(np.exp(np.vecmat(self._coefficients, self._design.terms)))

    def step(self, counts: Floats, mean: Floats, weights: Floats) -> None:
        """One round of Fisher scoring. `weights` are each period's trust over its dispersion."""
        design = self._design
        information = design.information(weights * mean)
        diagonal = np.arange(len(design.terms))
        information[:, diagonal, diagonal] += self._precision
        self._covariance = self._inverted(information)

        score = np.matvec(design.past_terms, weights * (counts - mean)) - self._precision * self._coefficients
        step = np.matvec(self._covariance, score)
        change = np.vecmat(step, design.past_terms)
        # Only a rise can overshoot: the mean falls by at most a factor of e at each step.
        damping = _LONGEST_STEP / np.maximum(change.max(axis=1, keepdims=True), _LONGEST_STEP)
        self._coefficients += damping * step
        self._log_rates += damping * change
        self.past_rates = np.exp(self._log_rates)

    def shrink(self) -> None:
        """MacKay's update of each group's prior, towards the one with the highest evidence."""
        design = self._design
        determined = np.vecmat(self._determined(), design.same_group)
        size = np.vecmat(self._coefficients**2, design.same_group)
        precision = _SCEPTICISM * determined / (size + 1e-30)
        self._precision[:, 1:] = np.clip(precision, design.least_precision, _MOST_PRECISION)[:, 1:]

    def parameters(self) -> Floats:
        """How many parameters each fit has in effect."""
        return np.asarray(self._determined().sum(axis=1, keepdims=True))

    def error_ahead(self) -> Floats:
        """The variance of the log of each predicted rate."""
        return np.asarray(np.matvec(self._design.products_ahead, self._covariance.reshape(len(self._covariance), -1)))

    @staticmethod
    def _inverted(information: Floats) -> Floats:
        return np.asarray(np.linalg.inv(information))

    def _determined(self) -> Floats:
        """How far the data, and not the prior, settle each coefficient."""
        return np.clip(1 - self._precision * self._covariance.diagonal(axis1=1, axis2=2), 1e-9, 1)

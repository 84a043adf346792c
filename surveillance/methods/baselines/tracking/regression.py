"""The model's regression, by quicker arithmetic. The last bits differ, and `model` must keep those to replay."""

import numpy as np

from surveillance.methods.arrays import Floats
from surveillance.methods.baselines.model.regression import Regression


class QuickRegression(Regression):
    def rates(self) -> Floats:
        later_terms = self._design.terms[:, self._design.past :].copy()
        return np.hstack([self.past_rates, np.exp(np.vecmat(self._coefficients, later_terms))])

    @staticmethod
    def _inverted(information: Floats) -> Floats:
        """By Gauss and Jordan, for all rows at once. A positive definite matrix needs no choice of pivots."""
        matrix = information.transpose(1, 2, 0).copy()
        for term in range(len(matrix)):
            column = matrix[:, term].copy()
            matrix[:, term] = 0
            matrix[term, term] = 1
            row = matrix[term] / column[term]
            matrix -= column[:, None] * row
            matrix[term] = row
        return matrix.transpose(2, 0, 1).copy()

"""Limits and tests that rest on the Poisson, binomial and hypergeometric laws themselves."""

import numpy as np
from scipy import special

from surveillance.methods.arrays import Floats
from surveillance.methods.relapse.arms import Arms
from surveillance.methods.tails import SMALLEST_P


def poisson_limits(events: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Garwood's limits for the mean of a count."""
    tail = (1 - confidence) / 2
    lower = np.where(events > 0, special.gammaincinv(events, tail), 0.0)
    return lower, np.asarray(special.gammaincinv(events + 1, 1 - tail), dtype=float)


def binomial_limits(events: Floats, trials: Floats, confidence: float) -> tuple[Floats, Floats]:
    """Clopper and Pearson's limits for a proportion."""
    tail = (1 - confidence) / 2
    lower = np.where(events > 0, special.betaincinv(events, trials - events + 1, tail), 0.0)
    upper = np.where(events < trials, special.betaincinv(events + 1, trials - events, 1 - tail), 1.0)
    return lower, upper


def exact_tests(arms: Arms) -> tuple[Floats, Floats]:
    """Given the margins, the chance of so many exposed events or more, and of any count that is no likelier."""
    upper, both = np.full((2, len(arms.totals)), np.nan)
    a, n1, b, n0 = arms.two_by_two
    for cell in np.flatnonzero((n1 > 0) & (n0 > 0) & (a + b > 0)):
        counts, log_weights = _null_law(arms.basis == "risk", a[cell], n1[cell], b[cell], n0[cell])
        weights = np.exp(log_weights - log_weights.max())
        # A count beyond those listed has no chance to speak of. The allowance keeps ties from rounding apart.
        observed = weights[counts == a[cell]].sum() * (1 + 1e-7)
        upper[cell] = weights[counts >= a[cell]].sum() / weights.sum()
        both[cell] = weights[weights <= observed].sum() / weights.sum()
    return np.clip(upper, SMALLEST_P, 1), np.clip(both, SMALLEST_P, 1)


def _null_law(hypergeometric: bool, a: float, n1: float, b: float, n0: float) -> tuple[Floats, Floats]:
    """The counts of exposed events that a float can tell from impossible, and their log chances up to a constant."""
    events = a + b
    mean = events * n1 / (n1 + n0)
    reach = 20 * np.sqrt(events) + 1  # Hoeffding: the rest is below exp(-800)
    least, most = max(0, np.floor(mean - reach)), min(events, np.ceil(mean + reach))
    if hypergeometric:
        least, most = max(least, events - n0), min(most, n1)
    counts = np.arange(least, most + 1, dtype=float)
    log_weights = -special.gammaln(counts + 1) - special.gammaln(events - counts + 1)
    if hypergeometric:
        return counts, log_weights - special.gammaln(n1 - counts + 1) - special.gammaln(n0 - events + counts + 1)
    return counts, log_weights + counts * np.log(n1 / n0)

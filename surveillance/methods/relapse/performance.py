"""How an estimate and its interval fare over many simulated cohorts whose truth is known."""

from typing import NamedTuple

import numpy as np

from surveillance.methods.arrays import Bools, Floats
from surveillance.methods.relapse.estimates import Estimate


class Performance(NamedTuple):
    truth: float
    mean: float  # this, the bias and the deviation are over the runs with an estimate
    bias: float
    sd: float
    coverage: float  # over the runs with an interval
    power: float  # over all runs: one with no test finds nothing
    runs: int
    runs_with_estimate: int
    runs_with_interval: int


def performance(estimate: Estimate, truth: float, confidence: float) -> Performance:
    """Each of the estimate's cells is a run. The test is two-sided, at 1 - confidence."""
    values, lower, upper, p_values = np.broadcast_arrays(
        estimate.value, estimate.lower, estimate.upper, estimate.p_value
    )
    truth = truth if np.isfinite(truth) else np.nan
    known = values[np.isfinite(values)]
    has_interval = ~np.isnan(lower) & ~np.isnan(upper)
    # A fraction's test-based limits change places in a run whose effect goes the other way.
    covers = (np.minimum(lower, upper) <= truth) & (truth <= np.maximum(lower, upper))
    return Performance(
        truth=truth,
        mean=_mean(known),
        bias=_mean(known) - truth,
        sd=float(known.std(ddof=1)) if len(known) > 1 else np.nan,
        coverage=np.nan if np.isnan(truth) else _mean(covers[has_interval]),
        power=np.nan if np.isnan(p_values).all() else _mean(p_values < 1 - confidence),
        runs=len(values),
        runs_with_estimate=len(known),
        runs_with_interval=int(has_interval.sum()),
    )


def _mean(values: Floats | Bools) -> float:
    return float(values.mean()) if len(values) else np.nan

"""Cusum's design: its limits, and how often chance takes the sum to each height, by Markov chain."""

from dataclasses import dataclass, replace
from functools import lru_cache
from math import ceil, floor, inf, log, sqrt

import numpy as np

from surveillance.methods.arrays import Floats
from surveillance.methods.tails import count_tail

STANDARDISED_FROM = 9
USUAL_RUN_LENGTH = 500
SMALLEST = 0.1
MOST_STATES = 96
"""Smaller systems are solved on one thread, which is quicker and always gives the same bits."""
_FURTHEST = MOST_STATES + 1  # steps that any try of h needs, so that all tries share their tails
_FIRST_TRY = 12  # steps, which is near most answers
SLACK = 1e-9
"""Sums of tenths are not exact, and a sum that equals h must not pass it."""


@dataclass(frozen=True)
class Chain:
    """The sum while nothing is happening: each period adds (O - reference) / scale, in multiples of `step`."""

    expected: float
    dispersion: float
    reference: float
    scale: float
    step: float
    falls: bool = True

    def reaching(self, h: float, heights: int) -> Floats:
        """The share of periods in which the sum, restarted when it passes h, reaches 0, 1, ... `heights` steps."""
        states = self.states(h)
        furthest = max(states, heights, _FURTHEST)
        at_least = _moves(self, furthest)[furthest - states :]

        # From each state, the chance of reaching each height, and then of landing on each state.
        needed = np.arange(heights + 1) - np.arange(states)[:, None]
        reach = at_least[needed + states - 1]
        reach[:, 0] = 1.0
        flow = reach[:, :states] - reach[:, 1 : states + 1]
        flow[:, 0] += reach[:, states]  # an alarm starts the sum again

        # In the long run, what flows into each state flows out.
        np.fill_diagonal(flow, 0.0)
        np.fill_diagonal(flow, -flow.sum(axis=1))
        # One balance equation follows from the others, and gives way to: the shares add up to 1.
        flow[:, 0] = 1.0
        shares = np.maximum(np.linalg.solve(flow.T, np.eye(1, states)[0]), 0.0)
        return np.asarray((shares[:, None] * reach).sum(axis=0))

    def states(self, h: float) -> int:
        return floor(h / self.step + SLACK) + 1

    def run_length(self, h: float) -> float:
        """The mean number of periods to a false alarm."""
        return float(1 / self.reaching(h, self.states(h))[-1])


@lru_cache(maxsize=4)
def _moves(chain: Chain, furthest: int) -> Floats:
    """The chance that one period moves the sum by at least 1 - `furthest`, ... `furthest` steps."""
    moves = np.arange(1 - furthest, furthest + 1)
    least_counts = np.ceil(chain.reference + chain.scale * chain.step * (moves - 0.5))
    counts, which = np.unique(least_counts, return_inverse=True)
    at_least = count_tail(counts, chain.expected, chain.dispersion)[which]
    if not chain.falls:
        at_least[moves <= 0] = 1.0
    return at_least


@dataclass(frozen=True)
class CusumDesign:
    k: float
    h: float
    standardised: bool
    step: float
    chances: Floats
    """Of reaching 0, 1, 2... steps in a period, to well beyond h."""


@lru_cache(maxsize=20_000)
def design(
    expected: float, dispersion: float, k: float | None, h: float | None, run_length: float | None, falls: bool
) -> CusumDesign:
    """Fill in whichever of k and h was not set."""
    spread = sqrt(dispersion * expected)
    # A count spread phi times as widely is as skewed as a Poisson count of E / phi.
    standardised = expected >= STANDARDISED_FROM * dispersion and (k is None or k < expected)
    if standardised:
        k = k or 1.0
        chain = Chain(expected, dispersion, expected + k * spread, scale=spread, step=SMALLEST)
        if h is None and run_length is None:
            h = 2.0
    else:
        k = k or reference_value(expected, spread)
        step = 1.0 if float(k).is_integer() else SMALLEST
        chain = Chain(expected, dispersion, k, scale=1.0, step=step)
    if h is None:
        h = _decision_interval(chain, run_length or USUAL_RUN_LENGTH)

    coarser = ceil(h / chain.step / MOST_STATES)
    chain = replace(chain, step=chain.step * coarser, falls=falls)
    chances = chain.reaching(h, 3 * chain.states(h) + 10)
    return CusumDesign(k, h, standardised, chain.step, _without_last_bits(chances))


def _without_last_bits(values: Floats) -> Floats:
    """Those of a solved system may depend on the linear algebra library's threads."""
    mantissa, exponent = np.frexp(values)
    return np.asarray(np.ldexp(mantissa.astype(np.float32).astype(np.float64), exponent))


def reference_value(expected: float, spread: float) -> float:
    """The K that best tells E from a rise of two standard deviations."""
    k = 2 * spread / log(1 + 2 * spread / expected)
    if k >= 2:
        return float(round(k))
    return max(round(k, 1), SMALLEST)


def _decision_interval(chain: Chain, run_length: float) -> float:
    """The smallest h that gives the run length; in coarser steps, once it takes too many states."""
    # It lies above `short`, and at `long` or below. One step beyond the most states stands for any more.
    short, long = -1, MOST_STATES + 1
    steps, tried = _FIRST_TRY, (-1, 0.0)
    while long - short > 1:
        found = chain.run_length(steps * chain.step)
        short, long = (short, steps) if found >= run_length else (steps, long)
        # The run length's logarithm rises almost in a straight line, so the last two tries point to the next.
        slope = (log(found) - tried[1]) / (steps - tried[0])
        aim = steps + log(run_length / found) / slope if 0 < slope < inf else (short + long) / 2
        steps, tried = ceil(min(max(aim, short + 1), long - 1)), (steps, log(found))
    if long > MOST_STATES:
        return _decision_interval(replace(chain, step=2 * chain.step), run_length)
    return max(round(long * chain.step, 1), SMALLEST)

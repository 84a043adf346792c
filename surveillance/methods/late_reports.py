"""How complete the latest periods are, judging by past delays, and what they are likely to come to.

Recent cases can only show short delays, so the delays are estimated backwards, as in the chain ladder:
every onset at least d days old shows, without bias, what day d adds to the reports of the days before.
Reporting speeds up in an outbreak, so those additions may have a trend in the date of onset.
"""

from dataclasses import dataclass

import numpy as np

from surveillance.methods.arrays import Floats, Ints

LONGEST_DELAY = 90
FEWEST_REPORTS = 30
ENOUGH_REPORTS = 300
FEWEST_DAYS = 21
TRENDS = np.linspace(-0.15, 0.15, 121)  # a day
TREND_SPREAD = 0.03
PRIOR_SHAPE = 2.0  # a period is like the one before it, give or take 70%
LEAST_COMPLETE = 0.25  # below this, an estimate would be mostly guess
DRAWS = 2000
COVERAGE = 0.9


@dataclass(frozen=True)
class FinalCounts:
    """For each period. The counts are NaN where it is too early to say."""

    completeness: Floats
    likely: Floats
    lower: Floats
    upper: Floats


def shares_reported(age: Ints, delay: Ints, cases: Ints, rng: np.random.Generator) -> Floats | None:
    """Draws (rows) of the share reported so far of onsets 0, 1, ... days old; None with too few reports.

    Each cell holds the `cases` whose onset was `age` days ago and that were reported after `delay` days.
    """
    if cases.sum() < FEWEST_REPORTS:
        return None
    added, before = _latest_reporting(age, np.minimum(delay, LONGEST_DELAY), cases)
    ages = np.arange(len(added))
    exposure = np.exp(np.outer(TRENDS, ages)) @ before + 1e-9
    by_delay = added.sum(axis=0)
    likelihood = TRENDS * (ages @ added.sum(axis=1)) - np.log(exposure) @ by_delay
    best = likelihood.argmax()
    fitted = before * np.exp(TRENDS[best] * ages)[:, None] * by_delay / exposure[best]
    # Reports come in batches, and not at weekends, so they vary more than Poisson counts do.
    dispersion = max(1.0, ((added - fitted) ** 2).sum() / max(fitted.sum(), 1))
    posterior = np.exp((likelihood - likelihood.max()) / dispersion - (TRENDS / TREND_SPREAD) ** 2 / 2)
    drawn = rng.choice(len(TRENDS), DRAWS, p=posterior / posterior.sum())
    growth = rng.gamma(by_delay / dispersion, dispersion / exposure[drawn])
    pace = np.exp(np.outer(TRENDS[drawn], np.arange(growth.shape[1])))
    to_come = [np.log1p(growth[:, days:] * pace[:, [days]]).sum(axis=1) for days in range(growth.shape[1])]
    return np.exp(-np.column_stack([*to_come, np.zeros(DRAWS)]))


def _latest_reporting(age: Ints, delay: Ints, cases: Ints) -> tuple[Floats, Floats]:
    """By age and by delay from 1: the reports of that day and of the days before, over the latest days of reporting."""
    triangle = np.zeros((age.max() + 1, delay.max() + 1))
    np.add.at(triangle, (age, delay), cases)
    reports = np.bincount(age - delay, weights=cases).cumsum()
    days_used = max(FEWEST_DAYS, int(np.searchsorted(reports, ENOUGH_REPORTS)) + 1)
    ages, delays = np.indices(triangle.shape)
    used = (ages >= delays) & (ages - delays < days_used)
    added, before = (triangle * used)[:, 1:], ((triangle.cumsum(axis=1) - triangle) * used)[:, 1:]
    # A delay shorter than any yet seen has nothing to grow from: half a case stands in.
    unseen = (before.sum(axis=0) == 0) & (added.sum(axis=0) > 0)
    return added, np.where(unseen, 0.5 * added / np.maximum(added.sum(axis=0), 1), before)


def final_counts(observed: Floats, oldest: Ints, newest: Ints, shares: Floats, rng: np.random.Generator) -> FinalCounts:
    """For consecutive periods whose first and last days are `oldest` and `newest` days old."""
    padded = np.pad(shares, ((0, 0), (0, max(0, oldest.max() + 1 - shares.shape[1]))), constant_values=1)
    total = np.pad(padded.cumsum(axis=1), ((0, 0), (1, 0)))
    complete = (total[:, oldest + 1] - total[:, newest]) / (oldest - newest + 1)
    final = np.tile(observed, (DRAWS, 1))
    completeness = np.median(complete, axis=0)
    final[:, completeness < LEAST_COMPLETE] = np.nan
    for period in np.flatnonzero((complete.min(axis=0) < 1 - 1e-9) & np.isfinite(final[0])).tolist():
        prior_mean = np.nan_to_num(np.median(final[:, max(period - 1, 0)])) + 0.5
        mean = rng.gamma(PRIOR_SHAPE + observed[period], 1 / (PRIOR_SHAPE / prior_mean + complete[:, period]))
        final[:, period] += rng.poisson(mean * np.maximum(1 - complete[:, period], 0))
    lower, likely, upper = np.quantile(final, [(1 - COVERAGE) / 2, 0.5, (1 + COVERAGE) / 2], axis=0, method="nearest")
    return FinalCounts(completeness, likely, lower, upper)

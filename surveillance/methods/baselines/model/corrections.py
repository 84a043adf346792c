"""What the smooth fit misses: the same date in other years, and a level that has strayed.

Each correction is the ratio of observed to fitted cases in some other periods. A series follows it
only as far as that would have improved its own past predictions, so a steady series ignores it.
"""

import numpy as np

from surveillance.methods.arrays import Floats
from surveillance.methods.baselines.model.design import ModelDesign
from surveillance.methods.baselines.model.rows import believed, dot, running_total
from surveillance.methods.periods import PERIODS_PER_YEAR


def same_date(counts: Floats, mean: Floats, weights: Floats, design: ModelDesign) -> Floats:
    """Factors for peaks, steps and holidays too sharp for the harmonics.

    The arguments cover the history, and the factors the whole time axis.
    """
    past = design.past

    def in_other_years(values: Floats) -> Floats:
        sums = design.sum_by_place(values).take(design.place_in_year, axis=1)
        sums[:, :past] -= values
        return np.maximum(sums, 0)

    excess = (in_other_years(weights * counts) + 1) / (in_other_years(weights * mean) + 1) - 1
    return 1 + _credibility(counts, mean, weights, excess[:, :past], overlap=2) * excess


def recent_level(counts: Floats, mean: Floats, weights: Floats, span: int, design: ModelDesign) -> Floats:
    """Factors from the `span` periods that end a gap before each one.

    Their credibility is learnt without the end of the history, or a rise that is under way
    would vouch for itself.
    """
    settled = np.s_[:, : design.past - min(design.past // 6, PERIODS_PER_YEAR[design.period] // 2)]
    last = np.maximum(np.arange(counts.shape[1]) - design.time_scale.gap, 0)
    first = np.maximum(last - span, 0)

    def in_span(values: Floats) -> Floats:
        running = running_total(values)
        return np.asarray(running.take(last, axis=1) - running.take(first, axis=1))

    excess = (in_span(weights * counts) + 1) / (in_span(weights * mean) + 1) - 1
    return 1 + _credibility(counts[settled], mean[settled], weights[settled], excess[settled], overlap=1) * excess


def _credibility(counts: Floats, mean: Floats, weights: Floats, excess: Floats, overlap: int) -> Floats:
    """The share of the excess that shows again in the period itself, by weighted least squares.

    `overlap` is 2 where each pair of periods is used both ways round.
    """
    weighted = weights * excess
    information = dot(weighted * mean, excess) + 1e-100
    return np.minimum(believed(dot(weighted, counts - mean) / information, overlap / information), 1)

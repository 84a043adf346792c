"""One fit of trend and season to some series, and both answers for the periods that follow it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.baselines.model.design import ModelDesign
from surveillance.methods.baselines.model.dispersion import Scatter
from surveillance.methods.baselines.model.fit import fits
from surveillance.methods.baselines.model.rows import rows_of, total
from surveillance.methods.baselines.tracking.level import strayed
from surveillance.methods.baselines.tracking.peers import Peers
from surveillance.methods.baselines.tracking.regression import QuickRegression
from surveillance.methods.baselines.tracking.spans import Spans
from surveillance.methods.baselines.tracking.variance import dispersion_of
from surveillance.methods.baselines.tracking.window import Window
from surveillance.methods.periods import PERIODS_PER_YEAR

_ROUNDS = 2
_CELLS_IN_CACHE = 30_000
_LEAST_SWING = 0.25**2
"""Years differ by a quarter at least, whatever a few of them show."""
_CEILING = 2.5
"""In standard deviations of past years: a level beyond this is an epidemic, and is not followed."""
_MARGIN = 1.25
"""Real errors have heavier tails than the negative binomial, which the methods that trust it must allow for."""
_FURTHEST = 12.0


@dataclass(frozen=True)
class Usual:
    """Trend and season for each row, over the past and ahead. The mean is NaN before a row's history."""

    mean: Floats
    clumping: Floats
    swing: Floats
    parameters: Floats
    """For each known period of the history."""
    fall: Floats
    """The factor by which the past years, on average, lay above the last one; at least 1."""

    @classmethod
    def fitted(cls, counts: Floats, exposure: Floats, designs: Iterable[tuple[Bools, ModelDesign]]) -> "Usual":
        usual = cls(np.full(counts.shape, np.nan), *np.zeros((4, len(counts), 1)))
        for members, design in designs:
            usual._fit(np.flatnonzero(members), counts, exposure, design)
        return usual

    def _fit(self, members: Ints, counts: Floats, exposure: Floats, design: ModelDesign) -> None:
        columns = slice(-len(design.time), None)
        counts, exposure = counts[members, columns], rows_of(exposure[:, columns], members)
        past, year = design.past, PERIODS_PER_YEAR[design.period]
        for at, fit, _ in fits(counts, exposure, design, _ROUNDS, QuickRegression):
            rows, history = members[at], counts[at, :past]
            periods = total(~np.isnan(history))
            # A trend is not followed far beyond anything seen.
            size = rows_of(exposure, at)
            highest = 2 * np.fmax.reduce(history / size[:, :past], axis=1, keepdims=True) * size
            self.mean[rows, columns] = np.maximum(np.minimum(fit.mean, highest), 0.5 / periods)
            self.clumping[rows], self.swing[rows] = fit.scatter.clumping, fit.scatter.swing
            self.parameters[rows] = np.minimum(fit.regression.parameters() / periods, 0.5)
            rates = fit.regression.past_rates
            self.fall[rows] = np.maximum(total(rates) / past / (total(rates[:, -year:]) / year), 1)


def predict(
    counts: Floats, usual: Usual, groups: Ints, spans: Spans, lessons: slice, ahead: slice
) -> Iterator[tuple[slice, dict[str, Floats | Bools]]]:
    """Runs of rows, each with the fields of an Expectation for the columns `ahead`."""
    first = max(lessons.start - spans.own[0], 0)
    columns = slice(first, ahead.stop)
    for rows in _whole_groups(groups, _CELLS_IN_CACHE // (ahead.stop - first)):
        mean = usual.mean[rows, columns]
        known = ~np.isnan(counts[rows, columns] + mean)
        window = Window(
            counts=np.where(known, counts[rows, columns], 0),
            known=known,
            usual=np.where(np.isnan(mean), 1, mean),
            scatter=Scatter(usual.clumping[rows], usual.swing[rows]),
            parameters=usual.parameters[rows] * (np.arange(first, ahead.stop) < lessons.stop),
            lessons=slice(lessons.start - first, lessons.stop - first),
            ahead=slice(ahead.start - first, ahead.stop - first),
            peers=Peers(groups[rows]),
            spans=spans,
        )
        yield rows, _answers(window, usual.fall[rows])


def _answers(window: Window, fall: Floats) -> dict[str, Floats | Bools]:
    # A falling trend is not carried on: a return to the level of past years is not above them.
    past = window.usual * fall
    past_dispersion = Scatter(window.scatter.clumping, np.maximum(window.scatter.swing, _LEAST_SWING)).at(past)
    ceiling = past + _CEILING * np.sqrt(past * past_dispersion)

    drift, fresh = strayed(window, ceiling)
    drift = np.clip(drift, -_FURTHEST, _FURTHEST)
    latest = window.usual * np.exp(drift)
    dispersion = dispersion_of(window, latest, drift)

    ahead = np.s_[:, window.ahead]
    latest, past, past_dispersion = latest[ahead], past[ahead], past_dispersion[ahead]
    is_epidemic = latest > ceiling[ahead]
    return {
        "expected": np.where(is_epidemic, past, latest * np.exp(-fresh)),
        "dispersion": np.where(is_epidemic, past_dispersion, dispersion * _MARGIN),
        "latest": latest,
        "latest_dispersion": dispersion,
        "past": past,
        "past_dispersion": window.scatter.at(past),
        "is_epidemic": is_epidemic,
    }


def _whole_groups(groups: Ints, rows: int) -> Iterator[slice]:
    """Runs of about so many rows, which part no group."""
    firsts = Peers(groups).firsts
    _, chosen = np.unique(firsts // max(rows, 1), return_index=True)
    return (slice(*run) for run in pairwise([*firsts[chosen].tolist(), len(groups)]))

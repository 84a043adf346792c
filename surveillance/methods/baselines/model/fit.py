"""One fit of the model to a group of series, and its predictions for the periods that follow."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.baselines.model.corrections import recent_level, same_date
from surveillance.methods.baselines.model.design import ModelDesign
from surveillance.methods.baselines.model.dispersion import Scatter, ordinariness
from surveillance.methods.baselines.model.regression import Regression
from surveillance.methods.baselines.model.rows import dot, rows_of, running_total, times, total
from surveillance.methods.periods import PERIODS_PER_YEAR

_ROUNDS = 3
NEW_NORMAL = 0.75
"""The share of a year after which a rise is the new level."""
_CELLS_AT_ONCE = 400_000  # smaller steps would suit the cache, but have threads wait for each other more often


def predict(observed: Floats, exposure: Floats, design: ModelDesign) -> tuple[Floats, Floats]:
    """The mean and dispersion of the last `design.ahead` columns, each from the columns before it."""
    mean, dispersion = np.empty((2, len(observed), design.ahead))
    for at, fit, its_design in fits(observed, exposure, design, _ROUNDS, Regression):
        mean[at], dispersion[at] = _forecast(fit, observed[at], rows_of(exposure, at), its_design)
    return mean, dispersion


def fits(
    observed: Floats, exposure: Floats, design: ModelDesign, rounds: int, regress: type[Regression]
) -> Iterator[tuple[Ints, "Fit", ModelDesign]]:
    """Some rows at a time, with their trend and season, and the design that has their length of year."""
    designs = _year_lengths(design)
    at_once = max(1, _CELLS_AT_ONCE // observed.shape[1])
    roots = _roots(observed[:, : design.past], exposure[:, : design.past])
    smooths = [np.vecmat(np.matvec(each.least_squares, roots), each.past_terms) for each in designs]

    # Each series takes the length of year that suits it.
    best = np.zeros(len(observed))
    if len(designs) > 1:
        misfits = [_misfit(roots - smooth, each) for smooth, each in zip(smooths, designs, strict=True)]
        best = np.argmin(misfits, axis=0)

    for number, each in enumerate(designs):
        members = np.flatnonzero(best == number)
        if not len(members):
            continue
        for at in np.array_split(members, len(members) // at_once + 1):
            history = observed[at, : design.past]
            fit = _fit(history, rows_of(exposure, at), roots[at], smooths[number][at], each, rounds, regress)
            yield at, fit, each


@lru_cache(maxsize=32)
def _year_lengths(design: ModelDesign) -> list[ModelDesign]:
    lengths = design.time_scale.year_lengths if design.sharp else [design.year_length]
    return [replace(design, year_length=length) for length in lengths]


def _misfit(residuals: Floats, design: ModelDesign) -> Floats:
    """The sum of squares, less the part that clearly returns on the same date each year."""
    squares = np.vecdot(residuals, residuals)
    folded = design.sum_by_place(residuals)
    by_chance = squares * (1 + 3 * np.sqrt(2 / folded.shape[1]))
    returning = np.maximum(np.vecdot(folded, folded) - by_chance, 0)
    return np.asarray(squares - returning * folded.shape[1] / design.past)


@dataclass(frozen=True)
class Fit:
    regression: Regression
    mean: Floats
    """Over the whole time axis."""
    scatter: Scatter
    past_mean: Floats
    """The mean that the scatter was measured around."""


def _fit(
    observed: Floats,
    exposure: Floats,
    roots: Floats,
    smooth: Floats,
    design: ModelDesign,
    rounds: int,
    regress: type[Regression],
) -> Fit:
    """Fit without the most suspect stretch, then let back every period that the fit finds ordinary."""
    known = ~np.isnan(observed)
    counts = np.where(known, observed, 0.0)
    periods = known.sum(axis=1, keepdims=True)
    past_exposure = exposure[:, : design.past].copy()
    year = PERIODS_PER_YEAR[design.period]
    # Half a case over the whole history keeps the logarithm of an empty series finite.
    lifted = counts + 0.5 / periods

    excess = known * np.maximum(roots - smooth, 0) ** 2
    suspect = _worst_stretch(excess, np.minimum(periods // 3, year))
    trust = (known & ~suspect).astype(np.float64)

    # The first guess has the shape of the smooth, and as many cases as the trusted periods.
    cases = dot(trust, lifted)
    shape = np.maximum(smooth, 0) ** 2 + cases / dot(trust, past_exposure) / 10
    regression = regress(design, np.log(shape * (cases / dot(trust, times(shape, past_exposure)))))

    fitted = times(regression.past_rates, past_exposure)
    scatter = Scatter.poisson(len(counts)).refit(counts, fitted, trust, np.ones((1, 1)))
    dispersion = scatter.at(fitted)
    regression.step(lifted, fitted, trust / dispersion)
    fitted = times(regression.past_rates, past_exposure)
    sharp = np.ones((1, 1))
    for rounds_left in reversed(range(rounds)):
        weights = trust / dispersion
        regression.shrink()
        regression.step(lifted, fitted, weights)
        mean = fitted = times(regression.past_rates, past_exposure)
        if design.sharp:
            sharp = same_date(counts, fitted, weights, design)
            mean = fitted * sharp[:, : design.past]
        scatter = scatter.refit(counts, mean, trust, regression.parameters())
        if rounds_left:
            dispersion = scatter.at(mean)
            trust = known * _trust(counts, mean, dispersion, design)
    return Fit(regression, times(times(regression.rates(), exposure), sharp), scatter, mean)


def _forecast(fit: Fit, observed: Floats, exposure: Floats, design: ModelDesign) -> tuple[Floats, Floats]:
    """Follow the recent level where that pays, and measure the scatter that is left."""
    past, later, ahead = slice(design.past), slice(design.past, None), slice(-design.ahead, None)
    known = ~np.isnan(observed)
    counts = np.where(known, observed, 0.0)
    history = counts[:, past].copy()
    floor = 0.5 / known[:, past].sum(axis=1, keepdims=True)

    trust = known[:, past] * _trust(history, fit.past_mean, fit.scatter.at(fit.past_mean), design)
    mean = fit.mean.copy()
    # A trend is not followed far beyond anything seen.
    highest = 2 * (history / exposure[:, past]).max(axis=1, keepdims=True)
    mean[:, later] = np.minimum(mean[:, later], np.maximum(highest * exposure[:, later], floor))
    dispersion = fit.scatter.at(mean)
    since = known[:, later] * ordinariness(counts[:, later], mean[:, later], dispersion[:, later])
    weights = np.hstack([trust, since]) / dispersion
    for span in design.time_scale.recent:
        mean *= recent_level(counts, mean, weights, span, design)

    fitted = mean[:, past].copy()
    parameters = fit.regression.parameters()
    scatter = fit.scatter.refit(history, fitted, trust, parameters)
    trust = np.minimum(trust, ordinariness(history, fitted, scatter.at(fitted)))
    scatter = scatter.refit(history, fitted, trust, parameters)

    expected = np.maximum(mean[:, ahead], floor)
    # The mean and the variance are both estimates; the last factor is Student's, near the 1% tail.
    error = expected * np.minimum(fit.regression.error_ahead(), 1)
    freedom = np.maximum(total(trust) - parameters, 2)
    return expected, (scatter.at(expected) + error) * (1 + 3 / freedom)


def _roots(observed: Floats, exposure: Floats) -> Floats:
    """Square roots of the rates, which scatter alike at any level. Unknown ones take the mean."""
    roots = np.sqrt(observed / exposure)
    unknown = np.isnan(roots)
    roots[unknown] = 0
    np.copyto(roots, total(roots) / total(~unknown), where=unknown)
    return np.asarray(roots)


def _worst_stretch(excess: Floats, length: Ints) -> Bools:
    """In each row, the run of `length` periods with the most excess."""
    running = running_total(excess)
    first = np.zeros_like(length)
    # Most rows have the same length, and slices are far quicker than a lookup for each cell.
    for periods in np.unique(length[length > 0]):
        rows = length[:, 0] == periods
        its_running = running[rows]
        first[rows, 0] = (its_running[:, periods:] - its_running[:, :-periods]).argmax(axis=1)
    columns = np.arange(excess.shape[1])
    return np.asarray((columns >= first) & (columns < first + length))


def _trust(counts: Floats, mean: Floats, dispersion: Floats, design: ModelDesign) -> Floats:
    """1 for an ordinary period, and 0 for a clear outbreak."""
    trust = ordinariness(counts, mean, dispersion)
    # A rise that has filled most of the last year is the new level, and no longer an outbreak.
    latest = max(PERIODS_PER_YEAR[design.period], 3)
    lasting = trust[:, -latest:].mean(axis=1) < 1 - NEW_NORMAL
    trust[lasting, -latest:] = 1
    return trust

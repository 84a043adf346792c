"""Farrington's quasi-Poisson regression on one factor and one slope, compiled.

Given the slope, each level of the factor has a closed form, so only the slope is searched for.

Several fits run side by side, each in a lane: a column of every matrix. The innermost loops are over the lanes, which
lets the processor do them at once. No fit's result depends on its neighbours.
"""

import math
from typing import NamedTuple

import numpy as np

from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.compiled import compiled
from surveillance.methods.detectors.farrington.reference import ReferencePeriods

_LANES = 64
_MOST_STEPS = 30
_SETTLED = 1e-5
_TINY = 1e-200
# A slope runs away when every case lies at one end of its season's periods.
_STEEPEST = 100.0
_MOST_DISPERSION = 1e12


class _Design(NamedTuple):
    """The reference periods."""

    time: Floats
    season: Ints
    after_gap: Bools  # whether it does not run straight on from the one before
    step: float  # in time, from one period to the next
    seasons: int
    lanes: int  # not a constant, which the compiler would unroll and not vectorise


def predict(counts: Floats, reference: ReferencePeriods, outlier: float, trend: bool) -> tuple[Floats, Floats]:
    """The mean and dispersion of the assessed period, from each row of reference counts."""
    after_gap = np.append(True, np.diff(reference.lags) != 1)
    step, seasons = -1 / float(reference.lags[-1]), reference.members.shape[1]
    design = _Design(reference.time, reference.season, after_gap, step, seasons, _LANES)

    mean, dispersion = _predict(np.ascontiguousarray(counts, dtype=np.float64), design, float(outlier), bool(trend))
    # A trend is not believed when it predicts more than was ever seen.
    wild = ~(mean <= np.fmax.reduce(counts, axis=1, initial=0))
    if trend and wild.any():
        mean[wild], dispersion[wild] = predict(counts[wild], reference, outlier, trend=False)
    return mean, dispersion


@compiled
def _predict(rows: Floats, design: _Design, outlier: float, trend: bool) -> tuple[Floats, Floats]:
    means, dispersions = np.empty(len(rows)), np.empty(len(rows))
    counts, weights = np.empty((rows.shape[1], design.lanes)), np.empty((rows.shape[1], design.lanes))
    for first in range(0, len(rows), design.lanes):
        for lane in range(design.lanes):
            row = min(first + lane, len(rows) - 1)  # spare lanes repeat the last
            for period in range(len(counts)):
                is_known = not math.isnan(rows[row, period])
                weights[period, lane] = is_known
                counts[period, lane] = rows[row, period] if is_known else 0.0

        mean, dispersion = _fit_twice(counts, weights, design, outlier, trend)
        for lane in range(min(design.lanes, len(rows) - first)):
            means[first + lane], dispersions[first + lane] = mean[lane], dispersion[lane]
    return means, dispersions


@compiled
def _fit_twice(counts: Floats, weights: Floats, design: _Design, outlier: float, trend: bool) -> tuple[Floats, Floats]:
    """Fit, weight down the periods that look like past outbreaks, and fit again."""
    slope, freedom, fitted = np.zeros(design.lanes), np.empty(design.lanes), np.empty(counts.shape)
    periods, seen = _total(weights), _by_season(weights, slope, design)[0]
    for lane in range(design.lanes):
        parameters = int(trend)
        for season in range(design.seasons):
            parameters += seen[season, lane] > _TINY
        freedom[lane] = max(periods[lane] - parameters, 1.0)

    _, dispersion = _fit(counts, weights, design, freedom, trend, slope, fitted)
    _weigh_down_outbreaks(counts, weights, design, fitted, dispersion, outlier, trend)
    scale = _total(weights)
    for lane in range(design.lanes):
        scale[lane] = periods[lane] / scale[lane]
    for period in range(len(weights)):
        for lane in range(design.lanes):
            weights[period, lane] *= scale[lane]
    return _fit(counts, weights, design, freedom, trend, slope, fitted)


@compiled
def _fit(
    counts: Floats, weights: Floats, design: _Design, freedom: Floats, trend: bool, slope: Floats, fitted: Floats
) -> tuple[Floats, Floats]:
    """The assessed period's mean, and the dispersion. It improves `slope`, and fills in `fitted`."""
    totals, timed = np.zeros((design.seasons, design.lanes)), np.zeros(design.lanes)
    for period in range(len(counts)):
        season, time = design.season[period], design.time[period]
        for lane in range(design.lanes):
            totals[season, lane] += weights[period, lane] * counts[period, lane]
            timed[lane] += weights[period, lane] * counts[period, lane] * time
    if trend:
        _find_slope(totals, timed, weights, design, slope)

    level = _by_season(weights, slope, design)[0]
    for season in range(design.seasons):
        for lane in range(design.lanes):
            level[season, lane] = totals[season, lane] / level[season, lane]

    growth, dispersion = _growth(slope, design), np.zeros(design.lanes)
    for period in range(len(counts)):
        season = design.season[period]
        for lane in range(design.lanes):
            mean = fitted[period, lane] = level[season, lane] * growth[period, lane] + _TINY
            dispersion[lane] += weights[period, lane] * (counts[period, lane] - mean) ** 2 / mean
    for lane in range(design.lanes):
        dispersion[lane] = min(max(dispersion[lane] / freedom[lane], 1.0), _MOST_DISPERSION)
    return level[0], dispersion


@compiled
def _find_slope(totals: Floats, timed: Floats, weights: Floats, design: _Design, slope: Floats) -> None:
    """Newton's method on the profile likelihood. Each lane stops when it has settled itself."""
    step = np.full(design.lanes, np.inf)
    for done in range(_MOST_STEPS):
        _, centre, spread = _by_season(weights, slope, design)
        stride, is_settled = 2.0 + done, True
        for lane in range(design.lanes):
            if abs(step[lane]) <= _SETTLED:
                continue
            score, information = timed[lane], 1e-12
            for season in range(design.seasons):
                score -= totals[season, lane] * centre[season, lane]
                information += totals[season, lane] * spread[season, lane]
            step[lane] = min(max(score / information, -stride), stride)
            slope[lane] = min(max(slope[lane] + step[lane], -_STEEPEST), _STEEPEST)
            is_settled &= abs(step[lane]) <= _SETTLED
        if is_settled:
            break


@compiled
def _growth(slope: Floats, design: _Design) -> Floats:
    """The trend in each period. From one to the next, a product spares an exponential."""
    growth, latest, ratio = np.empty((len(design.time), design.lanes)), np.empty(design.lanes), np.empty(design.lanes)
    for lane in range(design.lanes):
        ratio[lane] = math.exp(slope[lane] * design.step)
    for period in range(len(growth)):
        if design.after_gap[period]:
            for lane in range(design.lanes):
                latest[lane] = math.exp(slope[lane] * design.time[period])
        for lane in range(design.lanes):
            growth[period, lane] = latest[lane]
            latest[lane] *= ratio[lane]
    return growth


@compiled
def _by_season(weights: Floats, slope: Floats, design: _Design) -> tuple[Floats, Floats, Floats]:
    """Each season's total of the weights times the trend, and the mean and variance of its times."""
    shape = (design.seasons, design.lanes)
    total, centre, spread = np.zeros(shape), np.zeros(shape), np.zeros(shape)
    growth = _growth(slope, design)
    for period in range(len(weights)):
        season, time = design.season[period], design.time[period]
        for lane in range(design.lanes):
            weight = weights[period, lane] * growth[period, lane]
            total[season, lane] += weight
            centre[season, lane] += weight * time
            spread[season, lane] += weight * time * time

    for season in range(design.seasons):
        for lane in range(design.lanes):
            total[season, lane] += _TINY
            centre[season, lane] /= total[season, lane]
            spread[season, lane] = max(spread[season, lane] / total[season, lane] - centre[season, lane] ** 2, 0.0)
    return total, centre, spread


@compiled
def _total(weights: Floats) -> Floats:
    total = np.zeros(weights.shape[1])
    for period in range(len(weights)):
        for lane in range(len(total)):
            total[lane] += weights[period, lane]
    return total


@compiled
def _weigh_down_outbreaks(
    counts: Floats, weights: Floats, design: _Design, fitted: Floats, dispersion: Floats, outlier: float, trend: bool
) -> None:
    """Divide each weight by its Anscombe residual, squared, where that is above `outlier`."""
    leverage = _leverage(weights, fitted, design, trend)
    for period in range(len(counts)):
        for lane in range(design.lanes):
            count, mean = counts[period, lane], fitted[period, lane]
            variance = dispersion[lane] * max(1 - leverage[period, lane], 1e-9)
            # Cube roots are slow, and Pearson's residual is never less than Anscombe's.
            if (count - mean) * abs(count - mean) > outlier**2 * variance * mean:
                cube_root = np.cbrt(mean)
                squared = (1.5 * (np.cbrt(count) ** 2 - cube_root**2)) ** 2 / (cube_root * variance)
                if squared > outlier**2:
                    weights[period, lane] /= squared


@compiled
def _leverage(weights: Floats, fitted: Floats, design: _Design, trend: bool) -> Floats:
    """The diagonal of the hat matrix, which this design gives without an inverse."""
    leverage = np.empty(weights.shape)
    for period in range(len(weights)):
        for lane in range(design.lanes):
            leverage[period, lane] = weights[period, lane] * fitted[period, lane]
    total, centre, spread = _by_season(leverage, np.zeros(design.lanes), design)

    of_slope = np.full(design.lanes, _TINY if trend else np.inf)
    for season in range(design.seasons):
        for lane in range(design.lanes):
            of_slope[lane] += total[season, lane] * spread[season, lane]
    for period in range(len(weights)):
        season, time = design.season[period], design.time[period]
        for lane in range(design.lanes):
            leverage[period, lane] *= 1 / total[season, lane] + (time - centre[season, lane]) ** 2 / of_slope[lane]
    return leverage

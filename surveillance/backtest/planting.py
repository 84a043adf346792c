"""Planting outbreaks in real series, each in a copy of its own, and seeing how soon each method signals."""

from collections.abc import Iterator, Mapping
from datetime import date

import numpy as np
import pandas as pd

from surveillance.backtest.result import ANY
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.periods import PERIODS_PER_YEAR, Period
from surveillance.methods.pipeline import expect, judge
from surveillance.methods.plan import Plan
from surveillance.methods.series import Level, Series

SHAPES = ("sudden", "slow")
SIZES = (2, 3, 5, 10)
"""In the series' standard deviations: a sudden outbreak's cases, or twice those of a slow one's last period."""
DURATION: dict[Period, int] = {"day": 14, "week": 8, "4-weeks": 4, "month": 4, "year": 2}
"""The periods that a slow outbreak lasts."""

_NEARBY = 8
_AT_ONCE = 100


def outbreaks_at(places: pd.DataFrame, count: int, seed: int) -> pd.DataFrame:
    """`count` outbreaks over the places, with shapes and sizes in equal shares and a seed each."""
    number = np.arange(count)
    return (
        places.iloc[number % len(places)]
        .reset_index(drop=True)
        .assign(
            shape=np.array(SHAPES)[number % len(SHAPES)],
            size=np.array(SIZES)[number // len(SHAPES) % len(SIZES)],
            seed=np.random.default_rng(seed).integers(2**62, size=count),
        )
    )


def plant(series: Series, outbreaks: pd.DataFrame, plan: Plan, cutoffs: Mapping[date, float]) -> Iterator[pd.DataFrame]:
    """Each method's delay in finding the outbreaks, whose column `row` says which series each is in."""
    start = np.searchsorted(series.starts, outbreaks["period_start"].to_numpy().astype(series.starts.dtype))
    # Outbreaks of one half-year are judged together, on a timeline that ends with them.
    halves = start // max(1, PERIODS_PER_YEAR[series.period] // 2)
    for _, half in outbreaks.assign(start=start).groupby(halves):
        for first in range(0, len(half), _AT_ONCE):
            some = half.iloc[first : first + _AT_ONCE]
            planted, during = _with_outbreaks(series, some)
            cutoff = np.array([cutoffs.get(day, 1.0) for day in planted.starts[planted.assessed].tolist()])
            for method, (assessed, signalled) in _judged(planted, plan, cutoff).items():
                found = signalled & during
                delay = np.where(found.any(axis=1), found.argmax(axis=1) - during.argmax(axis=1), np.nan)
                seen = np.flatnonzero((assessed & during).any(axis=1))
                yield some[["shape", "size"]].assign(method=method, delay=delay).take(seen)


def _with_outbreaks(series: Series, outbreaks: pd.DataFrame) -> tuple[Series, Bools]:
    """A series for each outbreak, and its assessed periods from the first extra case to the last."""
    rows, starts, duration = outbreaks["row"].to_numpy(), outbreaks["start"].to_numpy(), DURATION[series.period]
    first, stop = int(starts.min()), int(starts.max()) + duration
    profiles = _profiles(series.period)
    scales = outbreaks["size"].to_numpy() * _spread(series.observed[rows], starts)
    extra = np.zeros((len(rows), stop))
    for cases, start, shape, scale, seed in zip(
        extra, starts, outbreaks["shape"], scales, outbreaks["seed"], strict=True
    ):
        rng = np.random.default_rng(seed)
        while not cases.any():
            cases[start : start + duration] = rng.poisson(scale * profiles[shape])

    cut = np.s_[rows, :stop]
    planted = Series(
        series.observed[cut] + extra,
        series.period,
        series.starts[:stop],
        first,
        supplied=None if series.supplied is None else series.supplied[cut],
        population=None if series.population is None else series.population[cut],
        confirmed=None if series.confirmed is None else series.confirmed[cut],
    )
    some = extra[:, first:] > 0
    return planted, np.logical_or.accumulate(some, axis=1) & np.logical_or.accumulate(some[:, ::-1], axis=1)[:, ::-1]


def _profiles(period: Period) -> dict[str, Floats]:
    """Each shape's extra cases in each period, for a size of one case."""
    duration = DURATION[period]
    sudden = [0.1, 0.7, 0.2] if period in ("day", "week") else [1.0]
    return {"sudden": np.pad(sudden, (0, duration - len(sudden))), "slow": np.arange(1, duration + 1) / duration / 2}


def _spread(observed: Floats, starts: Ints) -> Floats:
    """The standard deviation around each start. It uses no baseline, so all settings meet the same outbreaks.

    Successive differences leave out trend and season. It is at least a Poisson count's, and at least 1.
    """
    padded = np.pad(observed, ((0, 0), (_NEARBY, _NEARBY)), constant_values=np.nan)
    nearby = np.take_along_axis(padded, starts[:, None] + np.arange(2 * _NEARBY + 1), axis=1)
    squares = np.diff(nearby, axis=1) ** 2
    variance = np.nansum(squares, axis=1) / np.maximum(2 * np.isfinite(squares).sum(axis=1), 1)
    return np.asarray(np.sqrt(np.maximum(np.maximum(variance, np.nanmean(nearby, axis=1)), 1)))


def _judged(series: Series, plan: Plan, cutoff: Floats) -> dict[str, tuple[Bools, Bools]]:
    """Where each method, and any of them, assessed and signalled. The budget holds back signals beyond `cutoff`."""
    baseline = expect(series, plan)
    verdicts = {method: judge(method, series, baseline, plan) for method in plan.detectors}
    judged = {
        method: (each.level != Level.NOT_ASSESSED, (each.level >= Level.ALERT) & (each.chance <= cutoff))
        for method, each in verdicts.items()
    }
    assessed, signalled = np.any(list(judged.values()), axis=0)
    return {**judged, ANY: (assessed, signalled)}

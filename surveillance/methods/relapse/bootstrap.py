"""Percentile intervals from resampling persons, each with all of their spells."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np
from scipy import sparse

from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.relapse import notes
from surveillance.methods.relapse.arms import ARMS, FREQUENCY, Arms
from surveillance.methods.relapse.estimates import Estimate, Group, allowing_blanks, blank_unless
from surveillance.methods.relapse.fractions import FRACTIONS
from surveillance.methods.relapse.notes import FEW_EVENTS, first_reason

_WEIGHTS_AT_ONCE = 4_000_000


def resampled_totals(person: Ints, cell: Ints, totals: Floats, cells: int, draws: int, seed: int) -> Floats:
    """Each cell's totals in each resample: draws by cells by columns. `totals` has a row for a person in a cell."""
    codes, person = np.unique(person, return_inverse=True)
    persons, width = len(codes), totals.shape[1]
    rows, columns = np.nonzero(totals)
    by_person = sparse.csr_array(
        (totals[rows, columns], (cell[rows] * width + columns, person[rows])), shape=(cells * width, persons)
    )
    random = np.random.default_rng(seed)
    step = max(1, _WEIGHTS_AT_ONCE // persons)
    batches = []
    for done in range(0, draws, step):
        picks = random.integers(persons, size=(min(step, draws - done), persons))
        times_picked = np.stack([np.bincount(pick, minlength=persons) for pick in picks], axis=1)
        batches.append((by_person @ times_picked.astype(float)).T)
    return np.concatenate(batches).reshape(draws, cells, width)


@allowing_blanks
def bootstrap(arms: Arms, resampled: Floats, groups: tuple[Group, ...], confidence: float) -> list[Estimate]:
    """The frequencies of `groups` and, if those include the arms, the measures of association."""

    def estimate(measure: str, statistic: Callable[[Floats], Floats], events: Floats) -> Estimate:
        value = statistic(arms.totals)
        lower, upper = _percentiles(statistic(resampled), confidence)
        known = (lower < upper) & np.isfinite(value)
        lower, upper = blank_unless(known, lower), blank_unless(known, upper)
        note = first_reason(
            (~np.isfinite(lower + upper), notes.RESAMPLES_ALIKE),
            (events < FEW_EVENTS, notes.UNDER_FEW_EVENTS),
            otherwise=notes.resamples(len(resampled)),
        )
        return Estimate(measure, value, "bootstrap", lower, upper, note=note)

    estimates = []
    for group in groups:
        frequency = estimate(FREQUENCY[arms.basis], partial(_frequency, group=group), arms.events(group))
        estimates.append(replace(frequency, group=group))
    if not set(ARMS) <= set(groups):
        return estimates

    fewest_events = np.minimum(arms.events("exposed"), arms.events("unexposed"))
    estimates.append(estimate(f"{arms.basis}_ratio", _ratio, fewest_events))
    estimates.append(estimate(f"{arms.basis}_difference", _difference, fewest_events))
    for fraction in FRACTIONS:
        share = estimate(fraction.measure(arms.basis), fraction.value, fewest_events)
        estimates.append(replace(share, applies=fraction.applies(arms)))
    return estimates


def _frequency(totals: Floats, group: Group) -> Floats:
    a, n1, b, n0 = np.moveaxis(totals, -1, 0)
    events, at_risk = {"total": (a + b, n1 + n0), "exposed": (a, n1), "unexposed": (b, n0)}[group]
    return np.asarray(events / at_risk)


def _ratio(totals: Floats) -> Floats:
    return _frequency(totals, "exposed") / _frequency(totals, "unexposed")


def _difference(totals: Floats) -> Floats:
    return _frequency(totals, "exposed") - _frequency(totals, "unexposed")


def _percentiles(drawn: Floats, confidence: float) -> tuple[Floats, Floats]:
    """A resample with no value counts against each limit in turn, so that it can only widen the interval."""
    rank = max(int((len(drawn) + 1) * (1 - confidence) / 2 + 1e-9), 1)
    lower = np.sort(np.where(np.isnan(drawn), -np.inf, drawn), axis=0)[rank - 1]
    upper = np.sort(np.where(np.isnan(drawn), np.inf, drawn), axis=0)[-rank]
    return lower, upper

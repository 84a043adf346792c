"""Percentile intervals from resampling persons, each with all of their spells."""

import numpy as np
from scipy import sparse

from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.relapse.arms import FREQUENCY, Arms, Basis
from surveillance.methods.relapse.estimates import (
    FEW_EVENTS,
    Estimate,
    Group,
    allowing_blanks,
    blank_unless,
    first_reason,
)
from surveillance.methods.relapse.fractions import fraction_values
from surveillance.methods.relapse.frequency import ROUGH

_WEIGHTS_AT_ONCE = 4_000_000


def resampled_totals(person: Ints, cell: Ints, totals: Floats, cells: int, draws: int, seed: int) -> Floats:
    """Each cell's totals in each resample: draws by cells by columns. `totals` has a row for a person in a cell."""
    codes, person = np.unique(person, return_inverse=True)
    persons, width = len(codes), totals.shape[1]
    rows, columns = np.nonzero(totals)
    by_person = sparse.csr_array(
        (totals[rows, columns], (cell[rows] * width + columns, person[rows])), shape=(cells * width, persons)
    )
    random, step = np.random.default_rng(seed), max(1, _WEIGHTS_AT_ONCE // persons)
    batches = []
    for done in range(0, draws, step):
        picks = random.integers(persons, size=(min(step, draws - done), persons))
        times_picked = np.stack([np.bincount(pick, minlength=persons) for pick in picks], axis=1)
        batches.append((by_person @ times_picked.astype(float)).T)
    return np.concatenate(batches).reshape(draws, cells, width)


@allowing_blanks
def bootstrap(arms: Arms, resampled: Floats, groups: tuple[Group, ...], confidence: float) -> list[Estimate]:
    """The frequencies of `groups` and, if those include the arms, the measures of association."""
    drawn = _measures(arms.basis, resampled)
    protects = arms.excess < 0
    found = []
    for (measure, group), value in _measures(arms.basis, arms.totals).items():
        if group not in groups or (measure != FREQUENCY[arms.basis] and len(groups) == 1):
            continue
        lower, upper = _percentiles(drawn[measure, group], confidence)
        lower, upper = (blank_unless((lower < upper) & np.isfinite(value), limit) for limit in (lower, upper))
        compared = (group,) if measure == FREQUENCY[arms.basis] else groups[1:]
        few_events = np.min([arms.events(arm) for arm in compared], axis=0) < FEW_EVENTS
        note = first_reason(
            (~np.isfinite(lower + upper), "Too few persons or events: resamples are all alike, or have no value."),
            (few_events, ROUGH),
            otherwise=f"{len(resampled):,} resamples of persons.",
        )
        applies = protects == ("prevented" in measure) if "fraction" in measure else True
        found.append(Estimate(measure, value, "bootstrap", lower, upper, note=note, group=group, applies=applies))
    return found


def _measures(basis: Basis, totals: Floats) -> dict[tuple[str, Group], Floats]:
    a, n1, b, n0 = np.moveaxis(totals, -1, 0)
    return {
        (FREQUENCY[basis], "total"): (a + b) / (n1 + n0),
        (FREQUENCY[basis], "exposed"): a / n1,
        (FREQUENCY[basis], "unexposed"): b / n0,
        (f"{basis}_ratio", "total"): a / n1 / (b / n0),
        (f"{basis}_difference", "total"): a / n1 - b / n0,
        **{(measure, "total"): value for measure, value in fraction_values(basis, totals).items()},
    }


def _percentiles(drawn: Floats, confidence: float) -> tuple[Floats, Floats]:
    """A resample with no value counts against each limit in turn, so that it can only widen the interval."""
    rank = max(int((len(drawn) + 1) * (1 - confidence) / 2 + 1e-9), 1)
    lower = np.sort(np.where(np.isnan(drawn), -np.inf, drawn), axis=0)[rank - 1]
    upper = np.sort(np.where(np.isnan(drawn), np.inf, drawn), axis=0)[-rank]
    return lower, upper

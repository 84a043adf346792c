"""The temporal Scan, given the total: does some window hold more cases than chance would put there?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import special

from surveillance.methods.arrays import Floats, Ints
from surveillance.methods.clusters.finding import Draws, Finding, NotAssessed, Null, need_cases
from surveillance.methods.naus import naus_tail
from surveillance.methods.tails import SMALLEST_P

_CELLS_IN_A_BATCH = 1_000_000
_FORMULA_HOLDS_BELOW = 0.1


@dataclass(frozen=True)
class Windows:
    """Every window that is tried: from period `start` up to, but without, `stop`."""

    width: Ints
    start: Ints
    stop: Ints

    def sums(self, values: Floats | Ints) -> Floats:
        running: Floats = np.append(0.0, np.cumsum(values))
        return running[self.stop] - running[self.start]


@dataclass(frozen=True)
class Scanned:
    finding: Finding
    windows: Windows
    observed: Floats
    expected: Floats
    peak: int
    """The best window of all."""
    peaks: dict[int, float]
    """The best window of each width, and its p-value had that width alone been tried."""


def scan(counts: Ints, widths: Sequence[int], step: int, draws: Draws, weights: Floats | None = None) -> Scanned:
    """Slide each width along the periods' counts. Cases are expected in proportion to `weights`.

    Windows that expect the same count are ranked by their cases, and others by likelihood ratio.
    The p-value is that of the best window of all, so it allows for trying several widths.
    """
    total = int(counts.sum())
    need_cases(total)
    if max(widths) >= counts.size:
        raise NotAssessed(f"The window, {max(widths)}, is not shorter than the span studied, {counts.size}.")
    shares = np.full(counts.size, 1 / counts.size) if weights is None else weights / weights.sum()
    even = bool(np.ptp(shares) < 1e-12)
    windows = _windows(counts.size, widths, step)
    observed, share = windows.sums(counts), np.minimum(windows.sums(shares), 1)
    # A last window that the span cuts short competes as a whole one.
    whole = windows.width / counts.size if even else share * windows.width / (windows.stop - windows.start)
    expected = total * np.minimum(whole, 1)
    ratio = _likelihood_ratio(observed, expected, total)
    ranked = np.lexsort((-observed, -ratio))
    peak, peaks = int(ranked[0]), [int(ranked[windows.width[ranked] == width][0]) for width in widths]

    batches = _simulated_counts(total, shares, windows, draws)
    scores = batches if even else (_likelihood_ratio(held, expected, total) for held in batches)
    first_of_width = np.flatnonzero(windows.start == 0)
    best = np.concatenate([np.maximum.reduceat(each, first_of_width, axis=1) for each in scores], dtype=np.float64)
    nulls = [Null((observed if even else ratio)[at], best[:, n], "simulation") for n, at in enumerate(peaks)]
    ratios = _likelihood_ratio(best, expected[peaks], total) if even else best
    null = nulls[0] if len(widths) == 1 else Null(ratio[peak], ratios.max(axis=1), "simulation")

    bound = None
    if null.values.max() < null.observed:
        union = _union_bound(ratio[peak], expected, share, total)
        bound = union if union < null.tail(null.observed) else None
    most, width = int(observed[peak]), int(windows.width[peak])
    figures = {
        "p_continuous": sliding_tail(most, total, width / counts.size, draws) if even else None,
        "p_naus": float(naus_tail(most, expected[peak], counts.size / width)) if even else None,
    }
    notes = ("With fewer than 10 cases the test has little power.",) if total < 10 else ()
    finding = Finding(most, float(total * share[peak]), null, figures, notes, bound)
    alone = {at: each.tail(each.observed) for at, each in zip(peaks, nulls, strict=True)}
    return Scanned(finding, windows, observed, total * share, peak, alone)


def sliding_tail(k: int, total: int, share: float, draws: Draws) -> float:
    """P(a freely sliding window, this share of the span, somewhere holds k of `total` uniform cases).

    Wallenstein and Neff's formula is all but exact in the tail. Elsewhere it can pass 1, so the
    answer is simulated.
    """
    if k <= 1:
        return 1.0
    tail, beyond = special.bdtrc([k - 1, k], total, share)
    formula = float((k / share - total - 1) * (tail - beyond) + 2 * tail)
    if k > total * share + 1 and formula < _FORMULA_HOLDS_BELOW:
        return max(formula, SMALLEST_P)
    replicates = draws.or_else(int(np.clip(5 * _CELLS_IN_A_BATCH // total, 199, 9999))).count
    generator, crowded = draws.generator(), 0
    for rows in _batches(replicates, total):
        # Running sums of exponential gaps are ordered uniform times, without a sort.
        times = generator.standard_exponential((rows, total + 1)).cumsum(axis=1)
        shortest = (times[:, k - 1 : total] - times[:, : total - k + 1]).min(axis=1)
        crowded += int(np.count_nonzero(shortest <= share * times[:, -1]))
    return (1 + crowded) / (1 + replicates)


def _windows(periods: int, widths: Sequence[int], step: int) -> Windows:
    """Windows start a step apart, until one reaches the end of the span."""
    starts = [np.arange(0, min(periods - width + step, periods), step) for width in widths]
    width, start = np.repeat(widths, [each.size for each in starts]), np.concatenate(starts)
    return Windows(width, start, np.minimum(start + width, periods))


def _simulated_counts(total: int, shares: Floats, windows: Windows, draws: Draws) -> Iterator[Ints]:
    """Rows of the windows' counts when the cases fall at random."""
    edges = np.unique(np.concatenate([[0, shares.size], windows.start, windows.stop]))
    between = np.add.reduceat(shares, edges[:-1])
    start, stop = np.searchsorted(edges, windows.start), np.searchsorted(edges, windows.stop)
    generator, cost = draws.generator(), max(edges.size, start.size)
    for rows in _batches(draws.or_else(99_999 if cost <= 60 else 9999 if cost <= 3000 else 999).count, cost):
        running = np.zeros((rows, edges.size), np.int64)
        np.cumsum(generator.multinomial(total, between / between.sum(), rows), axis=1, out=running[:, 1:])
        yield running[:, stop] - running[:, start]


def _batches(replicates: int, cells: int) -> list[int]:
    most = max(1, _CELLS_IN_A_BATCH // cells)
    return [min(most, replicates - done) for done in range(0, replicates, most)]


def _likelihood_ratio(observed: Floats | Ints, expected: Floats, total: int) -> Floats:
    """The log likelihood ratio of an excess; 0 without one."""
    excess = observed > expected
    ratio = special.rel_entr(observed, expected) + special.rel_entr(total - observed, total - expected)
    return np.where(excess, ratio, 0.0)


def _union_bound(score: float, expected: Floats, share: Floats, total: int) -> float:
    """Bonferroni's bound: the sum over windows of the chance of reaching this score."""
    short, enough = np.floor(expected), np.full(expected.size, total + 1.0)
    while (enough - short > 1).any():
        middle = np.minimum(np.ceil((short + enough) / 2), total)
        reaches = _likelihood_ratio(middle, expected, total) >= score * (1 - 1e-10)
        short, enough = np.where(reaches, short, middle), np.where(reaches, middle, enough)
    return max(float(special.bdtrc(enough - 1, total, share).sum()), SMALLEST_P)

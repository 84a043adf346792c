"""The temporal Scan, given the total: does some window hold more cases than chance would put there?"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from scipy import special

from surveillance.core.messages import Message
from surveillance.methods.arrays import Bools, Floats, Ints
from surveillance.methods.clusters.outcome import Draws, NotAssessed, NullDistribution, Outcome, need_cases
from surveillance.methods.naus import naus_tail
from surveillance.methods.tails import SMALLEST_P

_CELLS_IN_A_BATCH = 1_000_000
_FORMULA_HOLDS_BELOW = 0.1
_LITTLE_POWER = Message("scan_little_power", "With fewer than 10 cases the test has little power.")


class Slide(NamedTuple):
    """A window's width, and how far it moves each time."""

    width: int
    step: int


@dataclass(frozen=True)
class Windows:
    """Every window that is tried, slide by slide: from period `start` up to, but without, `stop`."""

    slide: Ints
    width: Ints
    start: Ints
    stop: Ints

    @classmethod
    def along(cls, periods: int, slides: Sequence[Slide]) -> Self:
        """Windows start a step apart, until one reaches the end of the span."""
        starts = [np.arange(0, min(periods - width + step, periods), step) for width, step in slides]
        slide = np.repeat(np.arange(len(slides)), [each.size for each in starts])
        width = np.array([each.width for each in slides])[slide]
        start = np.concatenate(starts)
        return cls(slide, width, start, np.minimum(start + width, periods))

    def sums(self, values: Floats | Ints) -> Floats:
        running: Floats = np.append(0.0, np.cumsum(values))
        return running[self.stop] - running[self.start]

    def highest_of_each_slide(self, scores: Floats | Ints) -> Floats:
        """From rows by windows to rows by slides."""
        first_of_slide = np.flatnonzero(self.start == 0)
        return np.maximum.reduceat(scores, first_of_slide, axis=1).astype(np.float64)

    def distinct(self, chosen: Bools) -> Ints:
        """These windows, each only once though two steps reach it, by width and then in order of time."""
        positions = np.flatnonzero(chosen)
        as_one_number = self.width[positions] * self.stop.max() + self.start[positions]
        return positions[np.unique(as_one_number, return_index=True)[1]]


@dataclass(frozen=True)
class Peak:
    """The best of some windows."""

    tied: Ints
    """Every window that is as good as the best, earliest first."""
    null: NullDistribution
    bound: float | None
    p_naus: float | None

    @property
    def window(self) -> int:
        return int(self.tied[0])

    @property
    def p_value(self) -> float:
        return self.bound or self.null.p_value


@dataclass(frozen=True)
class ScannedWindows:
    outcome: Outcome
    windows: Windows
    observed: Floats
    expected: Floats
    peak: Peak
    peaks: dict[Slide, Peak]
    """The best window of each slide, judged as if that slide alone had been tried."""
    by_count: bool
    """Whether the null distribution is of the most cases in a window, and not of a likelihood ratio."""


def scan(counts: Ints, slides: Sequence[Slide], draws: Draws, weights: Floats | None = None) -> ScannedWindows:
    """Slide each window along the periods' counts. Cases are expected in proportion to `weights`.

    Windows that expect the same count are ranked by their cases, and others by likelihood ratio.
    The p-value is that of the best window of all, so it allows for trying several slides.
    """
    total, periods = int(counts.sum()), counts.size
    need_cases(total)
    widths = np.array([each.width for each in slides])
    _need_longer_span(int(widths.max()), periods)
    shares = np.full(periods, 1 / periods) if weights is None else weights / weights.sum()
    even = bool(np.ptp(shares) < 1e-12)

    windows = Windows.along(periods, slides)
    observed = windows.sums(counts)
    share = np.minimum(windows.sums(shares), 1)
    # A last window that the span cuts short competes as a whole one.
    lengths = windows.stop - windows.start
    share_if_whole = windows.width / periods if even else share * windows.width / lengths
    expected = total * np.minimum(share_if_whole, 1)
    ratio = _likelihood_ratio(observed, expected, total)

    def peak_among(tried: Bools, score: Floats, highest_by_chance: Floats) -> Peak:
        tied = windows.distinct(_best(tried, ratio, observed, windows.width))
        best = tied[0]
        null = NullDistribution(score[best], highest_by_chance, "simulation")
        bound = None
        if null.values.max() < null.observed:
            each_once = windows.distinct(tried)
            bonferroni = _bonferroni_bound(ratio[best], expected[each_once], share[each_once], total)
            if bonferroni < null.p_value:
                bound = bonferroni
        p_naus = None
        if even:
            p_naus = float(naus_tail(int(observed[best]), expected[best], periods / windows.width[best]))
        return Peak(tied, null, bound, p_naus)

    # `highest` has a row for each simulation, and a column for each slide.
    simulated = _simulated_counts(total, shares, windows, draws)
    if even:
        score = observed
        highest = np.concatenate([windows.highest_of_each_slide(held) for held in simulated])
        highest_ratio = _likelihood_ratio(highest, total * (widths / periods), total)
    else:
        score = ratio
        ratios = (_likelihood_ratio(held, expected, total) for held in simulated)
        highest = np.concatenate([windows.highest_of_each_slide(each) for each in ratios])
        highest_ratio = highest
    peaks = {
        slide: peak_among(windows.slide == column, score, highest[:, column]) for column, slide in enumerate(slides)
    }

    by_count = even and np.unique(widths).size == 1
    every_window = np.ones(observed.size, np.bool_)
    if by_count:
        peak = peak_among(every_window, observed, highest.max(axis=1))
    else:
        peak = peak_among(every_window, ratio, highest_ratio.max(axis=1))

    most = int(observed[peak.window])
    figures = {"p_continuous": None, "p_naus": peak.p_naus}
    if even:
        figures["p_continuous"] = sliding_tail(most, total, int(windows.width[peak.window]) / periods, draws)
    notes = (_LITTLE_POWER,) if total < 10 else ()
    outcome = Outcome(most, float(total * share[peak.window]), peak.null, figures, notes, peak.bound)
    return ScannedWindows(outcome, windows, observed, total * share, peak, peaks, by_count)


def _best(tried: Bools, ratio: Floats, observed: Floats, width: Ints) -> Bools:
    """Those with the highest ratio; of them, those with the most cases; and of them, the narrowest."""
    best = tried & np.isclose(ratio, ratio[tried].max(), rtol=1e-10, atol=1e-12)
    best &= observed == observed[best].max()
    return np.asarray(best & (width == width[best].min()))


def _need_longer_span(width: int, periods: int) -> None:
    if width >= periods:
        raise NotAssessed(
            Message(
                "scan_window_too_long",
                "The window, {window}, is not shorter than the span studied, {span}.",
                window=width,
                span=periods,
            )
        )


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

    draws = draws.with_default(int(np.clip(5 * _CELLS_IN_A_BATCH // total, 199, 9999)))
    generator = draws.generator()
    crowded = 0
    for rows in _batches(draws, total):
        # Running sums of exponential gaps are ordered uniform times, without a sort.
        times = generator.standard_exponential((rows, total + 1)).cumsum(axis=1)
        shortest = (times[:, k - 1 : total] - times[:, : total - k + 1]).min(axis=1)
        crowded += int(np.count_nonzero(shortest <= share * times[:, -1]))
    return (1 + crowded) / (1 + draws.count)


def _simulated_counts(total: int, shares: Floats, windows: Windows, draws: Draws) -> Iterator[Ints]:
    """Rows of the windows' counts when the cases fall at random."""
    # Only the stretches between the windows' edges need a count of their own.
    edges = np.unique(np.concatenate([[0, shares.size], windows.start, windows.stop]))
    between = np.add.reduceat(shares, edges[:-1])
    start = np.searchsorted(edges, windows.start)
    stop = np.searchsorted(edges, windows.stop)
    cells = max(edges.size, start.size)
    generator = draws.generator()
    for rows in _batches(draws.with_default(_affordable_replicates(cells)), cells):
        fallen = generator.multinomial(total, between / between.sum(), rows)
        running = np.zeros((rows, edges.size), np.int64)
        np.cumsum(fallen, axis=1, out=running[:, 1:])
        yield running[:, stop] - running[:, start]


def _affordable_replicates(cells: int) -> int:
    if cells <= 60:
        return 99_999
    if cells <= 3000:
        return 9999
    return 999


def _batches(draws: Draws, cells_in_a_row: int) -> list[int]:
    return draws.batches(max(1, _CELLS_IN_A_BATCH // cells_in_a_row))


def _likelihood_ratio(observed: Floats | Ints, expected: Floats, total: int) -> Floats:
    """The log likelihood ratio of an excess; 0 without one."""
    inside = special.rel_entr(observed, expected)
    outside = special.rel_entr(total - observed, total - expected)
    return np.where(observed > expected, inside + outside, 0.0)


def _bonferroni_bound(score: float, expected: Floats, share: Floats, total: int) -> float:
    """The sum over windows of the chance of reaching this score."""
    # Bisection finds the fewest cases with which each window would reach it.
    short = np.floor(expected)
    enough = np.full(expected.size, total + 1.0)
    while (enough - short > 1).any():
        middle = np.minimum(np.ceil((short + enough) / 2), total)
        reaches = _likelihood_ratio(middle, expected, total) >= score * (1 - 1e-10)
        short = np.where(reaches, short, middle)
        enough = np.where(reaches, middle, enough)
    return max(float(special.bdtrc(enough - 1, total, share).sum()), SMALLEST_P)

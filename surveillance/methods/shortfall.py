"""Which areas have sent far fewer records lately than their own past, and the other areas, would have them send.

A sender's fault is a step: the records fall at once, stay down, and go on coming elsewhere. The end of a season or an
outbreak is a slope, or is shared. A matrix here has a row for each area and a column for each week, the latest first.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from surveillance.methods.arrays import Floats, Ints

LONGEST_SPAN = 26
YEAR = 52
HISTORY = 2 * LONGEST_SPAN + YEAR
JUST_BEFORE = 6  # weeks
FEWEST_STRETCHES = 4  # to know a habit

LOW_SHARE = 0.4
CHANCE = 0.001
"""Of a shortfall by chance in any of the areas, for one span."""
PEERS_PRIOR = 0.5
"""Records a week that the other areas are credited with. Where they have few, an area's own past then decides."""


@dataclass(frozen=True)
class Shortfalls:
    weeks: Ints
    """For each area, the span of latest weeks in which it falls shortest; 0 where it does not."""
    weekly: Floats
    """The records that it would have sent in each of them."""


def shortfalls(records: Floats, shortest: int = 1) -> Shortfalls:
    """`records` is NaN before an area's first record. No span under `shortest` weeks is tried."""
    areas, weeks = records.shape
    peers = np.nansum(records, axis=0) - np.nan_to_num(records) + PEERS_PRIOR
    found = Shortfalls(np.zeros(areas, np.int64), np.zeros(areas))
    least_chance = np.full(areas, CHANCE / areas)

    for span in range(shortest, min(LONGEST_SPAN, weeks - JUST_BEFORE) + 1):
        observed = records[:, :span].sum(axis=1)
        ceiling = _level_before(records, peers, span)
        # This spares nearly every area the rest, which can only raise its chance.
        (rows,) = np.nonzero((observed <= LOW_SHARE * ceiling * span) & (np.exp(-ceiling * span) < least_chance))
        if not rows.size:
            continue
        weekly, chance = _judge(records[rows], peers[rows], ceiling[rows], span)
        is_worse = chance < least_chance[rows]
        worse = rows[is_worse]
        found.weeks[worse], found.weekly[worse], least_chance[worse] = span, weekly[is_worse], chance[is_worse]
    return found


def with_gaps_bridged(counts: Floats) -> Floats:
    """An unknown count between known ones is no zero, so it takes its area's median. A run of them up to now stays."""
    is_known = ~np.isnan(counts)
    is_due = is_known.any(axis=0)
    is_between = (is_known.cumsum(axis=1) > 0) & (is_known[:, ::-1].cumsum(axis=1)[:, ::-1] > 0)
    is_gap = is_due & is_between & ~is_known
    # An area that counts by the month, among others that count by the week, has no gaps.
    is_regular = is_gap.sum(axis=1) < is_known.sum(axis=1)
    return np.where(is_gap & is_regular[:, None], _quantile(counts, 0.5, is_known * 1.0)[:, None], counts)


def _level_before(records: Floats, peers: Floats, span: int) -> Floats:
    """Each area's weekly records just before the span, less whatever the others have lost since."""
    before = slice(span, span + JUST_BEFORE)
    kept_up = np.minimum(_level_now(peers, span) / peers[:, before].mean(axis=1), 1)
    return np.asarray(records[:, before].mean(axis=1) * kept_up)


def _level_now(records: Floats, span: int) -> Floats:
    """The mean of the span, or of its latest third if that is lower."""
    return np.asarray(
        np.minimum(records[:, :span].mean(axis=1), records[:, : max(span // 3, min(span, 2))].mean(axis=1))
    )


def _judge(records: Floats, peers: Floats, ceiling: Floats, span: int) -> tuple[Floats, Floats]:
    """Each area's expected records a week in the span, and the chance of so few: 1 unless they fell by a step."""
    # The past is measured in stretches as long as the span, or shorter where there is little of it.
    length = min(span, (records.shape[1] - span) // 3)
    own, others = _stretches(records, span, length), _stretches(peers, span, length)
    is_known = ~np.isnan(own)
    has_habit = is_known.sum(axis=1) >= FEWEST_STRETCHES

    # Medians, so that no outbreak becomes the habit. The share is best seen when the others are busy.
    usual = _quantile(own, 0.5, is_known * 1.0)
    share = _quantile(own / others, 0.5, is_known * np.sqrt(others))
    weekly = np.minimum(share * _level_now(peers, span), ceiling)

    # An area that sends in batches, or whose counts wander, has deeper dips than Poisson counts.
    # The quiet months of a seasonal disease say little of that.
    own_before = np.pad(own[:, length:], ((0, 0), (0, length)), constant_values=np.nan)
    past_expected = np.minimum(share[:, None] * others, np.fmax(usual[:, None], own_before))
    past_dips = _dip(own, past_expected)
    spread = np.maximum(_quantile(past_dips, 0.9, is_known * past_expected) / special.ndtri(0.9), 1)
    dispersion = spread**2 * span / length

    observed, expected = records[:, :span].sum(axis=1), weekly * span
    chance = special.gammaincc(observed / dispersion + 1, expected / dispersion)

    a_year_ago = past_dips[:, YEAR - span - 1 : YEAR - span + 2]
    is_yearly = (a_year_ago > 0.6 * _dip(observed, expected)[:, None]).any(axis=1)
    # Each third of the span must be low, or it is a slope.
    thirds = sliding_window_view(records[:, :span], max(1, span // 3), axis=1).mean(axis=2)
    is_step = (observed <= LOW_SHARE * expected) & (thirds.max(axis=1) <= weekly * 2 / 3)
    return weekly, np.where(has_habit & is_step & ~is_yearly, chance, 1.0)


def _stretches(records: Floats, span: int, length: int) -> Floats:
    """The sum of every `length` weeks in a row, in the year before the span."""
    before = records[:, span : span + YEAR + length]
    return np.asarray(sliding_window_view(before, length, axis=1).sum(axis=2))


def _dip(observed: Floats, expected: Floats) -> Floats:
    """How far below the expected count, in standard deviations of a Poisson count."""
    return np.asarray(2 * (np.sqrt(expected + 3 / 8) - np.sqrt(observed + 3 / 8)))


def _quantile(values: Floats, level: float, weights: Floats) -> Floats:
    """Of each row. Unknown values have no weight."""
    order = np.argsort(values, axis=1)
    reached = np.take_along_axis(weights, order, axis=1).cumsum(axis=1)
    place = (reached >= level * reached[:, -1:]).argmax(axis=1)
    return np.asarray(np.take_along_axis(values, order, axis=1)[np.arange(len(values)), place])

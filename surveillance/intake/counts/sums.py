"""Which columns of a table are the sum of others, and how unlikely that is to be chance."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from surveillance.methods.arrays import Bools, Floats

# Evidence is in bits: n of them are a chance of one in 2 ** n.
WORTH_A_WARNING = 6
BEYOND_DOUBT = 30
_NEARLY = 0.05  # of a total, which may also hold the cases of no known area
_ROWS_NEARLY = 8
_MOST_SOLVED = 400  # columns, for least squares


@dataclass(frozen=True)
class Sum:
    column: int
    of_all_others: bool
    is_certain: bool


def find_sums(counts: Floats, given: Bools) -> list[Sum]:
    """A row is a period. A count that is not `given` is 0, and one that is withheld is NaN."""
    whole_rows = ~np.isnan(counts).any(axis=1)
    counts, given = counts[whole_rows], given[whole_rows]
    width = counts.shape[1]
    if width < 3 or not len(counts):
        return []

    # The more sums a search tries, the more evidence it needs.
    sums = {}
    searches = [(_runs(counts), 2 * np.log2(width)), (_combinations(counts), width)]
    for candidates, bits_tried in searches:
        for column, parts in candidates:
            suggestive, conclusive = _evidence(counts[given[:, column]], column, parts)
            if suggestive >= WORTH_A_WARNING + bits_tried and column not in sums:
                sums[column] = Sum(column, of_all_others=False, is_certain=conclusive >= BEYOND_DOUBT + bits_tried)

    largest = int(counts.sum(axis=0).argmax())
    others = [column for column in range(width) if column != largest and column not in sums]
    rows = counts[given[:, largest]]
    suggestive, conclusive = _evidence(rows, largest, others)
    if suggestive >= WORTH_A_WARNING or _is_nearly_the_sum(rows, largest, others):
        sums[largest] = Sum(largest, of_all_others=True, is_certain=conclusive >= BEYOND_DOUBT)
    return list(sums.values())


def _evidence(counts: Floats, column: int, parts: list[int]) -> tuple[float, float]:
    """That the column is their sum: from rows that differ, and from rows that differ in their proportions too."""
    pieces = counts[:, parts].astype(np.int64)
    if (pieces.sum(axis=1) != counts[:, column]).any():
        return 0.0, 0.0
    # A row with one part shows only that two columns are equal.
    pieces = np.unique(pieces[(pieces > 0).sum(axis=1) > 1], axis=0)
    if not len(pieces):
        return 0.0, 0.0
    # Two Poisson counts with the mean m are equal with a chance of about 1 / sqrt(4 pi m).
    bits = np.log2(4 * np.pi * np.abs(pieces).sum(axis=1)) / 2
    _, unlike = np.unique(pieces // np.gcd.reduce(pieces, axis=1, keepdims=True), axis=0, return_index=True)
    return float(bits.sum()), float(bits[unlike].sum())


def _is_nearly_the_sum(counts: Floats, column: int, parts: list[int]) -> bool:
    telling = np.unique(counts[(counts[:, parts] > 0).sum(axis=1) > 1], axis=0)
    beyond = telling[:, column] - telling[:, parts].sum(axis=1)
    if len(telling) < _ROWS_NEARLY or (beyond < 0).any():
        return False
    return bool(beyond.sum() <= _NEARLY * telling[:, column].sum())


def _runs(counts: Floats) -> Iterator[tuple[int, list[int]]]:
    """Columns that are the sum of those just after them, or just before: a region and then its districts."""
    # Each column becomes one number, by weights under which equal sums are equal numbers and little else is.
    weights = np.random.default_rng(0).integers(1, 2**62, len(counts), dtype=np.uint64)
    marks = weights @ counts.astype(np.int64).astype(np.uint64)
    before = np.concatenate([np.zeros(1, np.uint64), np.cumsum(marks)])
    edge_at = {mark: edge for edge, mark in enumerate(before.tolist())}
    ends, starts = (before[1:] + marks).tolist(), (before[:-1] - marks).tolist()
    for column in np.flatnonzero(marks).tolist():
        for parts in (
            range(column + 1, edge_at.get(ends[column], 0)),
            range(edge_at.get(starts[column], column), column),
        ):
            if len(parts) > 1:
                yield column, list(parts)


def _combinations(counts: Floats) -> Iterator[tuple[int, list[int]]]:
    """Columns that are the sum of smaller ones anywhere. It takes more rows than columns to tell."""
    rows, width = counts.shape
    if rows <= width or width > _MOST_SOLVED:
        return
    counts = counts[: 2 * width + 20]
    independent: list[int] = []
    basis = np.zeros((width, len(counts)))
    for column in np.argsort(counts.sum(axis=0), kind="stable").tolist():
        values = counts[:, column]
        residual = values - basis.T @ (basis @ values)
        if np.linalg.norm(residual) > 1e-7 * np.linalg.norm(values):
            basis[len(independent)] = residual / np.linalg.norm(residual)
            independent.append(column)
        elif np.count_nonzero(values) > 2:
            weights = np.linalg.lstsq(counts[:, independent], values, rcond=None)[0]
            yield column, [part for part, weight in zip(independent, weights, strict=True) if weight > 0.5]

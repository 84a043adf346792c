"""Estimates as rows of the table that `relapse` prints."""

from collections.abc import Iterable

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from surveillance.methods.relapse.estimates import Estimate
from surveillance.relapse.tallies import SETS

TEXT = ["episodes", "group", "stratum", "measure", "interval", "note", "stratified_by"]
NUMBERS = ["estimate", "lower", "upper", "p_value"]
COLUMNS = [*TEXT[:5], *NUMBERS, *TEXT[5:]]


def rows_of(
    estimates: Iterable[Estimate],
    episodes: ArrayLike,
    stratified_by: str | None = None,
    stratum: ArrayLike | None = None,
) -> pd.DataFrame:
    """One row for each estimate in each cell where it applies. `episodes` and `stratum` name the cells."""
    cells = np.shape(episodes)
    parts: list[list[np.ndarray]] = []
    for each in estimates:
        keys = (episodes, each.group, stratum, each.measure, each.interval)
        values = (*keys, each.value, each.lower, each.upper, each.p_value, each.note, stratified_by)
        applies = np.broadcast_to(each.applies, cells)
        parts.append([np.broadcast_to(np.asarray(value, dtype=object), cells)[applies] for value in values])
    return pd.DataFrame(dict(zip(COLUMNS, map(np.concatenate, zip(*parts, strict=True)), strict=True)), dtype=object)


def in_one_table(parts: list[pd.DataFrame]) -> pd.DataFrame:
    """The whole cohort first, then each stratum; within each, the main sets, then the orders."""
    table = pd.concat(parts, ignore_index=True).astype(dict.fromkeys(TEXT, "str") | dict.fromkeys(NUMBERS, float))
    table[NUMBERS] = table[NUMBERS].where(np.isfinite(table[NUMBERS])) + 0.0  # adding 0 turns -0 into 0
    places = {name: place - len(SETS) for place, name in enumerate(SETS)}
    episodes = table["episodes"].map({name: places.get(name) or int(name) for name in table["episodes"].unique()})
    strata = table["stratified_by"].where(table["stratum"].notna())
    order = np.lexsort([episodes.to_numpy(), pd.factorize(table["stratum"], sort=True)[0], pd.factorize(strata)[0]])
    return table.take(order).reset_index(drop=True)

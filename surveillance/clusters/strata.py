"""Counts by stratum, such as sex. Criteria choose among the strata, and what they keep is added up."""

from collections.abc import Sequence

import pandas as pd

from surveillance.clusters import criteria
from surveillance.settings.criteria import Criterion
from surveillance.store import Snapshot, Sql
from surveillance.store.criteria import Cell, keeps, meets
from surveillance.store.statements import identifier

_KEY = ("condition", "area", "period", "period_start")
_AMOUNTS = ("observed", "expected", "population")


def stratum_columns(snapshot: Snapshot, condition: str) -> set[str]:
    """The columns that tell any of the site's counts of this condition apart."""
    listed = snapshot.select("clusters/strata", condition=condition, columns=[]).values()
    return {column for columns in listed for column in columns.split(",") if column}


def with_strata(
    snapshot: Snapshot, condition: str, where: Sequence[Criterion], unless: Sequence[Criterion]
) -> Snapshot:
    """A snapshot whose views add up only these strata of the condition's counts."""
    columns = sorted({each.column for each in (*where, *unless)})
    if not columns:
        return snapshot
    strata = snapshot.select("clusters/strata", condition=condition, columns=columns).frame()
    for criterion in where:
        criteria.met_by_some(criterion, strata)

    def tests(asked: Sequence[Criterion]) -> list[Sql]:
        return [meets(each, Cell(identifier(each.column))) for each in asked]

    kept = keeps(tests(where), tests(unless))
    return snapshot.narrowed(
        counts=snapshot.select("clusters/chosen_strata", condition=condition, columns=columns, keeps=kept)
    )


def added_up(counts: pd.DataFrame) -> pd.DataFrame:
    """A file's counts with one row for each condition, area and period. A blank part makes a sum unknown."""
    key = [column for column in _KEY if column in counts]
    if "period_start" not in key or not counts.duplicated(key).any():
        return counts
    parts = counts.groupby(key, dropna=False, sort=False)
    totals = counts.copy()
    for column in counts.columns.intersection(list(_AMOUNTS)):
        is_whole = parts[column].transform("count") == parts[column].transform("size")
        totals[column] = parts[column].transform("sum").where(is_whole)
    return totals.drop_duplicates(key)

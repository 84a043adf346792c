"""A site's counts by stratum, such as sex. Criteria choose among the strata, and the views add up what they keep."""

from collections.abc import Sequence

from surveillance.clusters import criteria
from surveillance.settings.criteria import Criterion
from surveillance.store import Snapshot, Sql
from surveillance.store.criteria import Cell, keeps, meets
from surveillance.store.statements import identifier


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

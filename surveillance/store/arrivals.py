"""When each record came, for the checks on the data's health."""

from collections.abc import Sequence

from surveillance.store.relations import Relation
from surveillance.store.snapshot import Snapshot
from surveillance.store.statements import Sql, identifier


def arrivals(snapshot: Snapshot, columns: Sequence[str] = ()) -> Relation:
    """The rows of arrivals.sql. The `columns` of cases and counts come too, as text, in cell_0, cell_1 and so on."""
    cells = {kind: _cells(snapshot, kind, columns) for kind in ("cases", "counts")}
    routine_loads = snapshot.select("store/routine_loads").values()
    return snapshot.select("store/arrivals", cells=cells, routine_loads=routine_loads)


def _cells(snapshot: Snapshot, kind: str, columns: Sequence[str]) -> list[Sql]:
    own = snapshot[kind].columns() if columns else {}
    return [Sql(f"record.{identifier(column)}::VARCHAR" if column in own else "NULL::VARCHAR") for column in columns]

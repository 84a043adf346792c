"""The table `loads`: one row for each file loaded, and for each load undone."""

from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

import sqlalchemy as sa

from surveillance.intake.report import LoadReport
from surveillance.store import Store, now
from surveillance.store.tables import loads

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Load:
    load_id: int
    kind: str
    feed: str
    rows_read: int
    rows_replaced: int
    rows_skipped: int
    undoes: int | None


def list_loads(store: Store) -> "pd.DataFrame":
    return store.select("intake/loads", loads=store.table("loads")).frame()


def loads_where(store: Store, *tests: sa.ColumnElement[bool]) -> list[Load]:
    """The oldest first."""
    columns = [loads.c[field.name] for field in fields(Load)]
    return store.fetch(sa.select(*columns).where(*tests).order_by(loads.c.load_id), Load)


def next_load_id(store: Store) -> int:
    return store.last_id(loads.c.load_id) + 1


def record_load(
    store: Store, report: LoadReport, load_id: int, *, receipt: str | None = None, undoes: int | None = None
) -> None:
    store.execute(
        loads.insert().values(
            load_id=load_id,
            loaded_at=now(),
            kind=report.kind,
            feed=report.feed,
            source=report.source,
            rows_read=report.read,
            rows_added=report.added,
            rows_replaced=report.replaced,
            rows_removed=report.removed,
            rows_unchanged=report.unchanged,
            rows_skipped=report.skipped,
            undoes=undoes,
            receipt=receipt,
        )
    )

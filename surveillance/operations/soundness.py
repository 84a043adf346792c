"""Whether a database file can be trusted."""

from dataclasses import dataclass
from pathlib import Path

from surveillance.store import DATABASE_ERRORS, Store
from surveillance.store.connection import attach
from surveillance.store.migrations import format_version


@dataclass(frozen=True)
class TableName:
    schema: str
    name: str


def tables_of(store: Store) -> list[TableName]:
    return store.select("operations/tables").rows(TableName)


def is_sound(database: Path) -> bool:
    """Whether it is a site's database, and every row of it can be read. A newer format raises SurveillanceError."""
    try:
        with attach(database) as store:
            if format_version(store) == 0:
                return False
            for table in tables_of(store):
                store.select("operations/read_through", table=store.table(table.name, table.schema)).value()
    except DATABASE_ERRORS:
        return False
    return True

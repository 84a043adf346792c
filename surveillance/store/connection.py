"""A connection to a DuckDB database, through SQLAlchemy."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeVar

import sqlalchemy as sa

from surveillance.store.relations import DATABASE_ERRORS, Relation, Row, Table, driver_of, unused_name
from surveillance.store.statements import Sql, identifier, literal, statement

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

Scalar = TypeVar("Scalar")

_CONFIG = {
    # DuckDB 1.x clients, such as R's and DBeaver, must be able to open the analysts' copy.
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
}


def cause_of(failure: BaseException) -> str:
    """The first line of an error, without the statement that SQLAlchemy adds."""
    return str(getattr(failure, "orig", None) or failure).strip().partition("\n")[0]


def now() -> datetime:
    """The time as the store keeps it: UTC, without a zone."""
    return datetime.now(UTC).replace(tzinfo=None)


class Store:
    """An open database. Outside `transaction`, each statement commits by itself.

    Sets of rows are the work of the files under sql/: see `select`. A row or two of bookkeeping is the work of
    SQLAlchemy statements on the tables of tables.py: see `fetch`, `scalar` and `execute`.
    """

    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection
        self.duckdb = driver_of(connection)
        self._in_transaction = False

    @cached_property
    def database(self) -> str:
        return str(self.connection.exec_driver_sql("SELECT current_database()").scalar_one())

    def select(self, path: str, /, **values: Any) -> Relation:
        """The SELECT in sql/`path`.sql, with the values filled in."""
        return Relation(self.connection, statement(path, **values))

    def run(self, path: str, /, **values: Any) -> None:
        """Run sql/`path`.sql, which changes the tables that it is given."""
        self.execute(statement(path, **values))

    def table(self, name: str, schema: str = "main") -> Table:
        """A stored table or view, whole. To judge records, read a Snapshot instead."""
        path = ".".join(identifier(part) for part in (self.database, schema, name))
        return Table.named(self.connection, Sql(path))

    @contextmanager
    def from_python(self, rows: "pd.DataFrame | pa.Table") -> Iterator[Relation]:
        """Let SQL read these rows where they are, for as long as the block lasts."""
        name = unused_name("from_python")
        self.duckdb.register(name, rows)
        try:
            yield Table.named(self.connection, identifier(name))
        finally:
            with suppress(*DATABASE_ERRORS):  # not in a transaction that has failed
                self.duckdb.unregister(name)

    def execute(self, command: str | sa.Executable) -> None:
        if isinstance(command, str):
            self.connection.exec_driver_sql(command).close()
        else:
            self.connection.execute(command).close()

    def fetch(self, query: sa.Executable, row_type: Callable[..., Row]) -> list[Row]:
        """Each row as a dataclass whose fields are the columns."""
        return [row_type(**row) for row in self.connection.execute(query).mappings()]

    def scalar(self, query: "sa.Select[Scalar]") -> Scalar | None:
        """The first column of the first row, if there is one."""
        return self.connection.scalar(query)

    def scalars(self, query: "sa.Select[Scalar]") -> list[Scalar]:
        """The first column."""
        return list(self.connection.scalars(query))

    def last_id(self, column: "sa.Column[int]") -> int:
        """The highest id so far, or 0."""
        return self.scalar(sa.select(sa.func.max(column))) or 0

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. DuckDB has no savepoints, so an inner transaction is part of the outer one."""
        if self._in_transaction:
            yield
            return
        self.execute("BEGIN")
        self._in_transaction = True
        try:
            yield
        except BaseException:
            with suppress(*DATABASE_ERRORS):  # the first error is the one to report
                self.execute("ROLLBACK")
            raise
        else:
            self.execute("COMMIT")
        finally:
            self._in_transaction = False


@contextmanager
def connect(path: Path | None) -> Iterator[Store]:
    """Open a database file, or with None a database in memory."""
    engine = sa.create_engine(
        sa.URL.create("duckdb", database=str(path or ":memory:")),
        poolclass=sa.NullPool,  # a pooled connection would keep the file locked
        isolation_level="AUTOCOMMIT",
        connect_args={"config": dict(_CONFIG)},
        hide_parameters=True,
    )
    try:
        with engine.connect() as connection:
            store = Store(connection)
            store.execute("SET enable_progress_bar = false")
            yield store
    finally:
        engine.dispose()


@contextmanager
def attach(path: Path) -> Iterator[Store]:
    """Open a database file for reading.

    Connecting to it by name would share any connection that this process already has to that name:
    in an analyst's notebook, one to a copy that has since been replaced.
    """
    with connect(None) as store, TemporaryDirectory(prefix="surveillance-") as spill:
        store.execute(f"SET temp_directory = {literal(spill)}")
        store.execute(f"ATTACH {literal(path.absolute())} AS surveillance (READ_ONLY); USE surveillance")
        yield store

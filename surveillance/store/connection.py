"""A connection to a DuckDB database."""

from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeVar

import duckdb
from duckdb import DuckDBPyConnection

from surveillance.store.relations import DATABASE_ERRORS, Relation, Row, Table, unused_name
from surveillance.store.statements import Sql, identifier, literal, statement

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    import sqlalchemy as sa

Scalar = TypeVar("Scalar")

_CONFIG: dict[str, Any] = {
    # DuckDB 1.x clients, such as R's and DBeaver, must be able to open the analysts' copy.
    "storage_compatibility_version": "v1.0.0",
    "autoinstall_known_extensions": False,
}


def cause_of(failure: BaseException) -> str:
    """The first line of an error, without the statement that it may go on to quote."""
    return str(failure).strip().partition("\n")[0]


def now() -> datetime:
    """The time as the store keeps it: UTC, without a zone."""
    return datetime.now(UTC).replace(tzinfo=None)


class Store:
    """An open database. Outside `transaction`, each statement commits by itself.

    Sets of rows are the work of the files under sql/: see `select`. A row or two of bookkeeping is the work of
    SQLAlchemy statements on the tables of tables.py: see `fetch`, `scalar` and `execute`. Either way, what the database
    refuses is one of DATABASE_ERRORS.
    """

    def __init__(self, connection: DuckDBPyConnection) -> None:
        self.duckdb = connection
        self._sqlalchemy: sa.Connection | None = None
        self._in_transaction = False

    @cached_property
    def database(self) -> str:
        return str(Relation(self.duckdb, "SELECT current_database()").value())

    def select(self, path: str, /, **values: Any) -> Relation:
        """The SELECT in sql/`path`.sql, with the values filled in."""
        return Relation(self.duckdb, statement(path, **values))

    def run(self, path: str, /, **values: Any) -> None:
        """Run sql/`path`.sql, which changes the tables that it is given."""
        self.execute(statement(path, **values))

    def table(self, name: str, schema: str = "main") -> Table:
        """A stored table or view, whole. To judge records, read a Snapshot instead."""
        path = ".".join(identifier(part) for part in (self.database, schema, name))
        return Table.named(self.duckdb, Sql(path))

    @contextmanager
    def from_python(self, rows: "pd.DataFrame | pa.Table") -> Iterator[Relation]:
        """Let SQL read these rows where they are, for as long as the block lasts."""
        name = unused_name("from_python")
        self.duckdb.register(name, rows)
        try:
            yield Table.named(self.duckdb, identifier(name))
        finally:
            with suppress(*DATABASE_ERRORS):  # not in a transaction that has failed
                self.duckdb.unregister(name)

    @contextmanager
    def alongside(self) -> Iterator["Store"]:
        """A connection to the same database for another thread. It sees none of this one's temporary tables."""
        with _in_use(self.duckdb.cursor()) as store:
            yield store

    def execute(self, command: "str | sa.Executable") -> None:
        if isinstance(command, str):
            self.duckdb.execute(command)
            return
        with self._bookkeeping() as books:
            books.execute(command).close()

    def fetch(self, query: "sa.Executable", row_type: Callable[..., Row]) -> list[Row]:
        """Each row as a dataclass whose fields are the columns."""
        with self._bookkeeping() as books:
            return [row_type(**row) for row in books.execute(query).mappings()]

    def scalar(self, query: "sa.Select[Scalar]") -> Scalar | None:
        """The first column of the first row, if there is one."""
        with self._bookkeeping() as books:
            return books.scalar(query)

    def scalars(self, query: "sa.Select[Scalar]") -> list[Scalar]:
        """The first column."""
        with self._bookkeeping() as books:
            return list(books.scalars(query))

    def last_id(self, column: "sa.Column[int]") -> int:
        """The highest id so far, or 0."""
        from sqlalchemy import func, select

        return self.scalar(select(func.max(column))) or 0

    @contextmanager
    def _bookkeeping(self) -> Iterator["sa.Connection"]:
        """SQLAlchemy on this very connection. It is slow to import, so a command that only lists rows does without."""
        from sqlalchemy.exc import DBAPIError

        try:
            self._sqlalchemy = self._sqlalchemy or _through_sqlalchemy(self.duckdb)
            yield self._sqlalchemy
        except DBAPIError as wrapped:
            raise (wrapped.orig or wrapped) from None

    def close(self) -> None:
        if self._sqlalchemy:
            # Its parting rollback would fail after a failed write, and log a traceback.
            self._sqlalchemy.invalidate()
            self._sqlalchemy.close()
        self.duckdb.close()

    @contextmanager
    def transaction(self) -> Iterator[None]:
        """All or nothing. DuckDB has no savepoints, so an inner transaction is part of the outer one."""
        if self._in_transaction:
            yield
            return
        with self._bookkeeping() as books:  # joining later, it would begin with a rollback
            books.exec_driver_sql("BEGIN").close()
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


def _through_sqlalchemy(connection: DuckDBPyConnection) -> "sa.Connection":
    from duckdb_sqlalchemy import ConnectionWrapper
    from sqlalchemy import NullPool, create_engine

    engine = create_engine(
        "duckdb://",
        creator=lambda: ConnectionWrapper(connection),
        poolclass=NullPool,
        isolation_level="AUTOCOMMIT",
        hide_parameters=True,
    )
    return engine.connect()


@contextmanager
def connect(path: Path | None) -> Iterator[Store]:
    """Open a database file, or with None a database in memory."""
    with _in_use(duckdb.connect(path or ":memory:", config=dict(_CONFIG))) as store:
        yield store


@contextmanager
def _in_use(connection: DuckDBPyConnection) -> Iterator[Store]:
    with closing(Store(connection)) as store:
        store.execute("SET enable_progress_bar = false")
        yield store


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

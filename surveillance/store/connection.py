"""A connection to a DuckDB database, through SQLAlchemy."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, cast

import duckdb
import sqlalchemy as sa

from surveillance.store.statements import identifier, literal, statement

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa

# Whatever DuckDB raises, through SQLAlchemy or directly.
DATABASE_ERRORS = (sa.exc.DBAPIError, duckdb.Error)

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
    """Runs the jobs in sql/jobs. Outside `transaction`, each statement commits by itself."""

    def __init__(self, connection: sa.Connection) -> None:
        self.connection = connection
        self.duckdb = cast(duckdb.DuckDBPyConnection, connection.connection.driver_connection)
        self.shadows: dict[str, str] = {}  # the TEMP views that known.py has put over stored relations
        self._in_transaction = False

    @property
    def database(self) -> str:
        """Its name, by which SQL reaches a stored table that a TEMP relation hides."""
        return str(self.connection.exec_driver_sql("SELECT current_database()").scalar_one())

    def execute(self, sql: str) -> None:
        self.connection.exec_driver_sql(sql).close()

    def run(self, job: str, /, **values: Any) -> None:
        self.execute(statement(f"jobs/{job}", **values))

    def rows(self, job: str, /, **values: Any) -> list[Any]:
        return list(self.connection.exec_driver_sql(statement(f"jobs/{job}", **values)))

    def value(self, job: str, /, **values: Any) -> Any:
        """The first column of the first row, or None."""
        rows = self.rows(job, **values)
        return rows[0][0] if rows else None

    # Sets of rows come straight from the driver, in columns, rather than as Python objects.
    def frame(self, job: str, /, **values: Any) -> "pd.DataFrame":
        return self.duckdb.execute(statement(f"jobs/{job}", **values)).df()

    def arrow(self, job: str, /, **values: Any) -> "pa.Table":
        return self.duckdb.execute(statement(f"jobs/{job}", **values)).to_arrow_table()

    def register(self, name: str, rows: "pd.DataFrame | pa.Table") -> None:
        """Let SQL read the rows under this name."""
        self.duckdb.register(name, rows)

    def insert(self, table: str, /, **row: Any) -> None:
        self.connection.execute(sa.table(table, *map(sa.column, row)).insert().values(row)).close()

    def update(self, table: str, where: dict[str, Any], /, **changes: Any) -> None:
        target = sa.table(table, *map(sa.column, {*where, *changes}))
        chosen = [target.c[column] == value for column, value in where.items()]
        self.connection.execute(target.update().where(*chosen).values(changes)).close()

    def next_id(self, table: str, column: str) -> int:
        latest = self.connection.scalar(sa.select(sa.func.max(sa.column(column))).select_from(sa.table(table)))
        return int(latest or 0) + 1

    def columns(self, relation: str) -> dict[str, str]:
        """Each column's name and type."""
        described = self.connection.exec_driver_sql(f"DESCRIBE {identifier(relation)}")
        return {row.column_name: row.column_type for row in described}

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

"""An analyst's own SQL, which can read the site and touch nothing."""

from typing import TYPE_CHECKING

import duckdb

from surveillance.errors import InputError
from surveillance.layout import Layout
from surveillance.store.access import reading
from surveillance.store.connection import DATABASE_ERRORS

if TYPE_CHECKING:
    import pandas as pd

_READS = (duckdb.StatementType.SELECT, duckdb.StatementType.EXPLAIN)


def query(layout: Layout, sql: str) -> "pd.DataFrame":
    # Read-only guards the database. Sealing it guards other files, which COPY and ATTACH could write.
    with reading(layout, sealed=True) as store:
        try:
            statements = store.duckdb.extract_statements(sql)
            # DuckDB turns a PIVOT into a CREATE of a temporary type, which has no text, and a SELECT.
            written = [each for each in statements if each.query.strip() or each.type != duckdb.StatementType.CREATE]
            if len(written) != 1 or written[0].type not in _READS:
                raise InputError("query takes one statement, which only reads. Records change by `load`.")
            result = store.duckdb.execute(sql)
            sums = [column[0] for column in result.description if str(column[1]) == "HUGEINT"]
            rows = result.df()
        except DATABASE_ERRORS as failure:
            raise InputError(str(failure)) from None
    # DuckDB hands over a sum of whole numbers as a float.
    return rows.astype({name: "Int64" for name in sums if name in rows and not (rows[name].abs() > 2**53).any()})

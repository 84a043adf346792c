"""Writes the end of docs/tables.md from the comments in the database: python -m tests.reference"""

from pathlib import Path

from surveillance.core.layout import KINDS
from surveillance.store import scratch

PAGE = Path(__file__).parents[1] / "docs/tables.md"
MARK = "<!-- From here on, `python -m tests.reference` writes this page. -->\n"

TABLES = """
SELECT table_name, tables.comment, list((column_name, data_type, columns.comment) ORDER BY column_index)
FROM duckdb_tables() AS tables JOIN duckdb_columns() AS columns USING (schema_name, table_name)
WHERE schema_name = 'main' GROUP BY ALL ORDER BY table_name
"""


def page():
    with scratch() as store:
        tables = store.duckdb.execute(TABLES).fetchall()
    lines = []
    for heading, is_record in (("Records", True), ("Results and bookkeeping", False)):
        lines += ["", f"## {heading}"]
        for name, comment, columns in tables:
            if (name in KINDS) == is_record:
                lines += ["", f"### {name}", "", comment, "", "| Column | Type | Meaning |", "|---|---|---|"]
                lines += [f"| `{column}` | {kind.lower()} | {meaning} |" for column, kind, meaning in columns]
    return PAGE.read_text(encoding="utf-8").partition(MARK)[0] + MARK + "\n".join(lines) + "\n"


if __name__ == "__main__":
    PAGE.write_text(page(), encoding="utf-8")

-- One row for each stored table.
SELECT schema_name AS schema, table_name AS name
FROM duckdb_tables()
WHERE database_name = current_database()
ORDER BY ALL

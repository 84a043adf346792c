SELECT table_name AS name, 'TABLE' AS type FROM duckdb_tables() WHERE temporary AND starts_with(table_name, 'intake_')
UNION ALL
SELECT view_name, 'VIEW' FROM duckdb_views() WHERE temporary AND starts_with(view_name, 'intake_')

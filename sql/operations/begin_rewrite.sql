-- Attach a new file as `rewritten`, with the database's tables, views and macros, and no rows.
ATTACH {{ draft }} AS rewritten (STORAGE_VERSION 'v1.0.0');
COPY FROM DATABASE {{ database | name }} TO rewritten (SCHEMA);

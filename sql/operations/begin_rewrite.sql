-- A DELETE leaves the bytes in the file, so the rows that stay are copied to a new one.
ATTACH {{ draft }} AS rewritten (STORAGE_VERSION 'v1.0.0');
COPY FROM DATABASE {{ database | name }} TO rewritten (SCHEMA);

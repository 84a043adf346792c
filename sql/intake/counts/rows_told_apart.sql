-- One row: how many of the entries in conflict differ in these columns.
{% from "intake/counts/lists.sql" import listed %}
SELECT count(DISTINCT (0, {{ listed(columns) | sql }})) AS rows
FROM {{ values }}
WHERE _entry IN (SELECT _entry FROM {{ shared_keys }} WHERE other_row IS NOT NULL)

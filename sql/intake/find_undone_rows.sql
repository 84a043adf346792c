-- The current rows that a load brought: its own, and the copies of them that undoing a later load put back.
{% set values = columns | map("name") | join(", ") | sql %}
CREATE OR REPLACE TEMP TABLE intake_leaving AS
WITH put_back AS (
    SELECT rowid AS stored, ({{ values }}) AS content, row_number() OVER (PARTITION BY {{ values }}) AS copy
    FROM {{ kind | name }}
    WHERE load_id IN (SELECT load_id FROM loads WHERE undoes > {{ undone }})
),

once_replaced AS (
    SELECT ({{ values }}) AS content, row_number() OVER (PARTITION BY {{ values }}) AS copy
    FROM replaced.{{ kind | name }}
    WHERE load_id = {{ undone }}
)

SELECT rowid AS stored FROM {{ kind | name }} WHERE load_id = {{ undone }}
UNION ALL
SELECT stored FROM put_back JOIN once_replaced USING (content, copy);

SELECT count(*) FROM intake_leaving

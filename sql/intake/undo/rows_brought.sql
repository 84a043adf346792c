-- One row for each current row that a load brought: its own, and the copies that undoing a later load put back.
{% set values = columns | map("name") | join(", ") | sql %}
WITH put_back AS (
    SELECT rowid AS stored, ({{ values }}) AS content, row_number() OVER (PARTITION BY {{ values }}) AS copy
    FROM {{ stored }}
    WHERE load_id IN (SELECT load_id FROM {{ loads }} WHERE undoes > {{ undone }})
),

once_replaced AS (
    SELECT ({{ values }}) AS content, row_number() OVER (PARTITION BY {{ values }}) AS copy
    FROM {{ history }}
    WHERE load_id = {{ undone }}
)

SELECT rowid AS stored FROM {{ stored }} WHERE load_id = {{ undone }}
UNION ALL
SELECT stored FROM put_back JOIN once_replaced USING (content, copy)

-- One row: how many of the load's cases without an id repeat an earlier case of the feed, but for a blank column.
{% set values = compared | map("name") | join(", ") | sql %}
WITH new AS (
    SELECT {{ values }}
    FROM {{ stored }}
    WHERE load_id = {{ load_id }} AND case_id IS NULL
),

old AS (
    SELECT {{ values }}
    FROM {{ stored }}
    WHERE load_id < {{ load_id }} AND feed = {{ feed }} AND {{ blank | name }} IS NOT NULL
        AND onset_date IN (SELECT onset_date FROM new)
)

SELECT count(*) AS doubles
FROM (FROM new INTERSECT ALL FROM old)

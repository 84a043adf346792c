-- One row, on the feed's rows that the load took away: how many lie before and after the dates that the feed now has,
-- how far its last date has gone back, and the most that belong to one condition, or one area, that it has lost.
{% set day = (date | name) if date else ("NULL::DATE" | sql) %}
WITH gone AS (
    FROM {{ history }} WHERE replaced_by = {{ load_id }} AND feed = {{ feed }}
),

standing AS (
    FROM {{ stored }} WHERE feed = {{ feed }}
    UNION ALL
    FROM {{ rows }} WHERE feed <> {{ feed }}
),

span AS (
    SELECT min({{ day }}) AS _first, max({{ day }}) AS _last
    FROM standing
),

vanished AS (
    SELECT NULL::VARCHAR AS field, 0 AS rows
{% for field in groups %}
    UNION ALL
    SELECT {{ field }}, count(*)
    FROM gone
    ANTI JOIN standing USING ({{ field | name }})
    WHERE {{ field | name }} IS NOT NULL
    GROUP BY gone.{{ field | name }}
{% endfor %}
)

SELECT
    count(*) FILTER ({{ day }} < _first) AS older,
    count(*) FILTER ({{ day }} > _last) AS newer,
    coalesce(max({{ day }} - _last), 0) AS days_back,
    (SELECT arg_max(field, rows) FROM vanished) AS vanished_field,
    (SELECT max(rows) FROM vanished) AS vanished_rows
FROM gone, span

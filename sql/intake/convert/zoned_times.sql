-- One row: how a column's times with a zone fall in the site's zone.
{% from "intake/expressions.sql" import local_time %}
WITH zoned AS (
    SELECT
        TRY_CAST(left(trim({{ column | name }}), 10) AS DATE) AS written_day,
        {{ local_time(column, own_zone, zone, has_a_zone) | sql }} AS local_time
    FROM (FROM {{ cells }} LIMIT {{ rows }})
    WHERE {{ column | name }} IS NOT NULL
    {% if not own_zone %}
        AND regexp_matches({{ column | name }}, {{ has_a_zone }})
    {% endif %}
)

SELECT
    count(*) AS zoned,
    count(*) - count(local_time) AS unreadable,
    count(*) FILTER (local_time = local_time::DATE) AS midnights,
    count(*) FILTER (local_time::DATE <> written_day) AS on_other_days
FROM zoned

-- One fault for each good entry of a person whose rows cannot be put together. A person is stored whole or not at all:
-- a period that was skipped and loaded later would replace the others.
{% set period = period_fields | map("name") | join(", ") | sql %}
WITH several AS (
    SELECT *, _entry IN (SELECT _entry FROM {{ faults }}) AS _is_bad
    FROM {{ values }}
    WHERE person_id IN (SELECT person_id FROM {{ values }} GROUP BY person_id HAVING count(*) > 1)
),

periods AS (
    SELECT person_id, count(DISTINCT ({{ columns | map("name") | join(", ") | sql }}, 0)) AS versions
    FROM several
    GROUP BY {{ period }}
),

persons AS (
    SELECT person_id, min(_row) AS _first_row, max(_row) AS _last_row, min(_row) FILTER (_is_bad) AS _bad_row,
        CASE
            WHEN bool_or(_is_bad) THEN 'other_period_bad'
        {% for field in lifelong %}
            WHEN min({{ field | name }}) <> max({{ field | name }}) THEN 'two_persons'
        {% endfor %}
            WHEN person_id IN (SELECT person_id FROM periods WHERE versions > 1) THEN 'conflict'
        END AS _cause
    FROM several
    GROUP BY person_id
)

SELECT _entry, _row, 'person_id' AS field, person_id AS value, _cause AS cause,
    coalesce(_bad_row, if(_row = _first_row, _last_row, _first_row)) AS other_row
FROM several
JOIN persons USING (person_id)
WHERE _cause IS NOT NULL AND NOT _is_bad

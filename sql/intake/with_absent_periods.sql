-- One row for each entry, and one with a blank count for each of these periods that a series lacks.
WITH series AS (
    SELECT DISTINCT period {% for column in series %}, {{ column | name }} {% endfor %}
    FROM {{ entries }}
),

every_period AS (
    FROM series JOIN {{ periods }} USING (period)
),

absent AS (
    SELECT *
    FROM every_period
    WHERE NOT EXISTS (
        FROM {{ entries }} AS given
        WHERE given.period = every_period.period AND given.period_start = every_period.period_start
        {% for column in series %}
            AND given.{{ column | name }} IS NOT DISTINCT FROM every_period.{{ column | name }}
        {% endfor %}
    )
)

FROM {{ entries }}
UNION ALL BY NAME
FROM absent

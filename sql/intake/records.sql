{% if absent_is_zero %}
WITH series AS (
    SELECT DISTINCT period {% for column in series %}, {{ column | name }} {% endfor %} FROM {{ relation | name }}
)

SELECT * EXCLUDE (_entry) REPLACE (coalesce(observed, 0) AS observed)
FROM (
    FROM {{ relation | name }}
    UNION ALL BY NAME
    FROM (FROM series JOIN intake_batch USING (period)) AS every
    WHERE NOT EXISTS (
        FROM {{ relation | name }} AS given
        WHERE given.period = every.period AND given.period_start = every.period_start
        {% for column in series %}
            AND given.{{ column | name }} IS NOT DISTINCT FROM every.{{ column | name }}
        {% endfor %}
    )
)
ORDER BY {% for column in series %} {{ column | name }}, {% endfor %} period_start
{% else %}
SELECT * EXCLUDE (_entry)
FROM {{ relation | name }}
ORDER BY {% for column in order %} {{ column | name }}, {% endfor %} _entry
{% endif %}

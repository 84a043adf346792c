-- One row for each series of a condition that has nothing in these periods. It must be seen not to have been assessed.
WITH watched AS (
    SELECT unnest({{ conditions }}) AS condition, 'all' AS area
    {% if by %}
    UNION
    SELECT condition, area FROM {{ snapshot.counts }} WHERE area IS NOT NULL
    {% endif %}
)

SELECT condition, area
FROM watched
WHERE condition NOT IN (SELECT condition FROM {{ lists }})

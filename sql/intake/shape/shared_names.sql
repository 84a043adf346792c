-- At most one row: a value of one column that goes with several of another, and too often for a slip.
WITH spellings AS (
    SELECT c{{ position }} AS name, c{{ within }} AS larger, count(*) AS rows
    FROM {{ raw }}
    GROUP BY ALL
),

pairs AS (
    SELECT trim(name) AS name, lower(strip_accents(trim(larger))) AS larger, sum(rows) AS rows
    FROM spellings
    GROUP BY 1, 2
)

SELECT name
FROM pairs
WHERE lower(name) NOT IN {{ no_names }} AND larger NOT IN {{ no_names }}
GROUP BY name
HAVING sum(rows) - max(rows) >= {{ least_share }} * sum(rows)
ORDER BY sum(rows) - max(rows) DESC, name
LIMIT 1

-- One row for each feed, with the conditions that it still carries.
-- Old tallies, or an archive, are history once another feed has taken a condition over.
WITH spans AS (
    SELECT kind, feed, condition, min(day) AS first_day, max(day) AS last_day
    FROM {{ feed_days }}
    GROUP BY ALL
)

SELECT kind, feed, list(condition ORDER BY condition) AS conditions
FROM spans
WHERE NOT EXISTS (
    FROM spans AS later
    WHERE later.condition = spans.condition
        AND later.last_day > spans.last_day
        AND (later.first_day >= spans.last_day - 31 OR (spans.kind = 'counts' AND later.kind = 'cases'))
)
GROUP BY ALL

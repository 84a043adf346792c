-- One row for each condition that has a case: the day of its first.
SELECT condition, min(day) AS day
FROM {{ cases }}
WHERE cases > 0
GROUP BY condition

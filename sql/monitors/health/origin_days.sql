-- One row for each condition among these cases, with the first and last day on which they came.
SELECT condition, min(day) AS first_day, max(day) AS last_day
FROM {{ cases }}
GROUP BY condition

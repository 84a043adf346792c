-- One row for each number of areas that some total lacks.
SELECT DISTINCT areas_unknown::INTEGER
FROM {{ verdicts }}
WHERE areas_unknown IS NOT NULL

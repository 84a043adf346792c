-- One row for each series that tonight graded: the last day looked at, and the last period that was quiet.
SELECT
    monitor, condition, area, period,
    max(period_end) AS last_assessed,
    max(period_start) FILTER (grade = 0) AS last_quiet
FROM {{ grades }}
GROUP BY ALL

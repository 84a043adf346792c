-- One row for each series that tonight looked at: the first period looked at, and the last that was quiet.
SELECT
    monitor, condition, area, period,
    min(period_start) AS assessed_from,
    max(period_start) FILTER (grade = 0) AS last_quiet
FROM {{ grades }}
GROUP BY ALL

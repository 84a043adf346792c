-- One row for each run of periods in which a series signalled tonight.
-- Only a quiet period breaks a streak: one that could not be assessed does not.
WITH signalling_periods AS (
    SELECT
        *,
        max(period_end) FILTER (grade = 0) OVER (
            PARTITION BY monitor, condition, area ORDER BY period_start
        ) AS quiet_until
    FROM {{ grades }}
    SEMI JOIN {{ evidence }} USING (monitor, condition, area)
    QUALIFY grade > 0
)

SELECT
    monitor, condition, area, period, quiet_until,
    min(period_start) AS first_period,
    max(period_start) AS last_period,
    max(period_end) AS last_day,
    max(grade) AS grade,
    max(recurrence_days) AS recurrence_days,
    arg_max(evidence, period_start) AS latest
FROM signalling_periods
JOIN {{ evidence }} AS evidence USING (monitor, condition, area, period_start)
GROUP BY ALL

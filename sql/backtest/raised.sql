-- One row for each signal of alert or action, under its method and once under "any".
-- It `opens` an alert unless it follows straight on another.
WITH raised AS (
    SELECT coalesce(method, 'any') AS method, condition, area, period_start, period_end
    FROM {{ signals }} AS signals
    WHERE level IN ('alert', 'action')
    GROUP BY condition, area, period_start, period_end, ROLLUP (signals.method)
)

SELECT method, condition, area, period_start,
    lag(period_end) OVER (PARTITION BY method, condition, area ORDER BY period_start) + 1
        IS DISTINCT FROM period_start AS opens
FROM raised

-- One row for each signal, under its method and once under "any", and whether it opens an alert or prolongs one.
CREATE OR REPLACE TEMP TABLE backtest_signals AS
WITH signalled AS (
    SELECT coalesce(method, 'any') AS method, condition, area, period_start, period_end
    FROM monitor_signals
    WHERE level IN ('alert', 'action')
    GROUP BY condition, area, period_start, period_end, ROLLUP (monitor_signals.method)
)

SELECT method, condition, area, period_start,
    lag(period_end) OVER (PARTITION BY method, condition, area ORDER BY period_start) + 1
        IS DISTINCT FROM period_start AS opens
FROM signalled

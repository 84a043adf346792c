-- One row for each series and period of a chart. The period that is running has its count so far, and no verdict.
WITH traced AS (
    SELECT condition, area, period_start, observed, expected, upper FROM verdicts
    UNION ALL
    SELECT condition, area, period_start, running, NULL, NULL
    FROM series
    CROSS JOIN monitor_periods
    WHERE NOT complete AND period_start < {{ as_of }}
)

SELECT * FROM traced ORDER BY condition, area, period_start

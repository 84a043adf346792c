-- One row for each method, and "any", in each period with a known count: the series that it assessed, and its verdicts.
WITH coverage AS (
    SELECT coalesce(method, 'any') AS method, period_start, period_end,
        count(DISTINCT (condition, area)) AS known,
        count(DISTINCT (condition, area)) FILTER (level <> 'not_assessed') AS assessed
    FROM {{ signals }} AS signals
    WHERE observed IS NOT NULL
    GROUP BY period_start, period_end, ROLLUP (signals.method)
),

counted AS (
    SELECT method, period_start, count(*) AS signals, count(*) FILTER (opens) AS alerts
    FROM {{ raised }}
    GROUP BY method, period_start
)

SELECT method, period_start, period_end, known, assessed, coalesce(signals, 0) AS signals, coalesce(alerts, 0) AS alerts
FROM coverage
LEFT JOIN counted USING (method, period_start)
ORDER BY method, period_start

-- One row for each reason why a monitor could not assess some series: the latest and commonest first.
WITH last_misses AS (
    SELECT *
    FROM {{ signals }}
    WHERE monitor = {{ monitor }} AND level = 'not_assessed' AND period_start >= {{ first_period }}
    QUALIFY period_start = max(period_start) OVER (PARTITION BY condition, area, method)
),

series AS (
    SELECT condition, area, reason_code, reason, period_start, list(method ORDER BY method) AS methods
    FROM last_misses
    GROUP BY ALL
)

SELECT
    reason_code, reason, methods, period_start,
    count(*) AS series,
    min((condition, area), 3) AS examples,
    sum(count(*)) OVER ()::BIGINT AS series_in_all_gaps
FROM series
GROUP BY reason_code, reason, methods, period_start
ORDER BY period_start DESC, series DESC, reason, methods
LIMIT {{ most }}

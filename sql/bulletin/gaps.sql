-- What a monitor could not assess, by reason, the commonest first. Earlier periods count only where the latest was assessed.
WITH missed AS (
    SELECT condition, area, method, reason, period_start
    FROM night_signals
    WHERE monitor = {{ monitor }} AND level = 'not_assessed'
    QUALIFY period_start = max(period_start) OVER (PARTITION BY condition, area, method)
),

series AS (
    SELECT condition, area, reason, period_start, list(method ORDER BY method) AS methods FROM missed GROUP BY ALL
)

SELECT reason, methods, period_start, count(*) AS series,
    min((condition, area), 3) AS examples,
    sum(count(*)) OVER ()::BIGINT AS in_all
FROM series
GROUP BY reason, methods, period_start
ORDER BY period_start DESC, series DESC, reason, methods
LIMIT {{ most }}

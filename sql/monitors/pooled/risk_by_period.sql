-- One row for each series, episode order and period, with its episodes and its days at risk.
WITH by_area AS (
    FROM {{ changes }}
),

-- Persons who never name an area give the total alone.
by_series AS (
    SELECT * REPLACE (coalesce(area, 'unknown') AS area)
    FROM by_area
    WHERE condition IN (SELECT condition FROM by_area WHERE area IS NOT NULL)
    UNION ALL
    SELECT condition, 'all', episode_order, period_start, sum(persons), sum(events), sum(days)
    FROM by_area
    GROUP BY ALL
)

SELECT condition, area, episode_order, period_start, coalesce(events, 0) AS events,
    coalesce(days, 0)
        + (date_diff('day', period_start, period_end) + 1) * coalesce(sum(persons) OVER earlier, 0) AS days
FROM (SELECT DISTINCT condition, area, episode_order FROM by_series)
CROSS JOIN {{ periods }}
LEFT JOIN by_series USING (condition, area, episode_order, period_start)
WINDOW earlier AS (
    PARTITION BY condition, area, episode_order ORDER BY period_start
    ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
)

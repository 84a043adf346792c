-- One row for each series, period and episode order with somebody at risk. The stratum '' is all orders together.
SELECT condition, area, period_start, episode_order::VARCHAR AS stratum, true AS used, days AS size, events
FROM {{ risk }}
WHERE days > 0
UNION ALL
SELECT condition, area, period_start, '', false, sum(days), sum(events)
FROM {{ risk }}
GROUP BY ALL
HAVING sum(days) > 0

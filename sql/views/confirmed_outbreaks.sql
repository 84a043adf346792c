-- One row for each area of each alert that was closed as an outbreak. Baselines leave these days out.
WITH verdicts AS (
    SELECT alert_id, action, first_day, last_day,
        row_number() OVER (PARTITION BY alert_id ORDER BY entry_id DESC) AS recency
    FROM alert_log
    WHERE action IN ('outbreak', 'false_alarm')
)

SELECT alert_id, condition, unnest(coalesce(cluster_areas, [area])) AS area, verdicts.first_day, verdicts.last_day
FROM verdicts
JOIN alerts USING (alert_id)
WHERE recency = 1 AND action = 'outbreak'

-- The open alerts, strongest first.
SELECT
    alert_id, monitor, condition, area, level, raised_on, acknowledged_by,
    cluster_start IS NOT NULL AS is_cluster,
    area_names.name AS area_name,
    count(*) OVER () AS open_alerts
FROM alerts
LEFT JOIN (SELECT area, name FROM {{ areas }}) AS area_names USING (area)
WHERE status <> 'ended'
ORDER BY level, recurrence_days DESC, alert_id
LIMIT {{ most }}

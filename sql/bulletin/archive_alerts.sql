-- The open alerts, strongest first.
SELECT alerts.*, names.name AS area_name, count(*) OVER () AS in_all
FROM alerts
LEFT JOIN (SELECT area, name FROM areas) AS names USING (area)
WHERE status <> 'ended'
ORDER BY level, recurrence_days DESC, alert_id
LIMIT {{ most }}

-- One row for each series that a person has muted, with the last day on which bulletins pass over it.
SELECT monitor, condition, area, alert_log.last_day AS muted_until
FROM alert_log
JOIN alerts USING (alert_id)
WHERE action IN ('mute', 'unmute')
QUALIFY row_number() OVER (PARTITION BY monitor, condition, area ORDER BY entry_id DESC) = 1 AND action = 'mute'

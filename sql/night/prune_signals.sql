-- Signals that found nothing can be had again by a replay. Those that alerted stay for good,
-- and so do the quiet ones that an event's figures rest on: see alerts/events/figures.sql.
WITH reaches AS (
    SELECT monitor, condition, area, first_period, last_period FROM alerts
    UNION ALL
    -- Once the total signals, it counts from the event's start.
    SELECT monitor, condition, 'all', min(first_period), max(last_period) FROM alerts GROUP BY event_id, monitor, condition
),

kept AS (
    SELECT min(run_id) AS first_run FROM (SELECT DISTINCT run_id FROM signals ORDER BY run_id DESC LIMIT {{ runs }})
)

DELETE FROM signals
WHERE level IN ('none', 'not_assessed')
    AND run_id < (FROM kept)
    AND NOT EXISTS (
        FROM reaches
        WHERE (reaches.monitor, reaches.condition, reaches.area) = (signals.monitor, signals.condition, signals.area)
            AND signals.period_start BETWEEN first_period AND last_period
    )
    -- One that took an alerting signal back stays too, or latest_signals would give that again.
    AND rowid NOT IN (
        SELECT later.rowid
        FROM signals AS later
        SEMI JOIN signals AS alerting
            ON alerting.level IN ('alert', 'action')
            AND alerting.run_id < later.run_id
{% for column in ("monitor", "condition", "method", "period", "period_start") %}
            AND alerting.{{ column | name }} = later.{{ column | name }}
{% endfor %}
            AND if(alerting.method = 'kulldorff', '', alerting.area) = if(later.method = 'kulldorff', '', later.area)
        WHERE later.run_id < (FROM kept)
    )

-- One row for each alert that signalled tonight, as the table alerts will hold it.
-- Periods before those assessed tonight keep the verdict that they had.
WITH levels AS (
    SELECT
        tonight.*,
        stored AS was,
        coalesce(stored.first_period < assessed_from OR stored.cluster_areas IS NOT NULL, false) AS began_earlier,
        if(grade = 2 OR (began_earlier AND stored.level = 'action'), 'action', 'alert') AS level_now,
        coalesce(level_now = 'action' AND stored.level = 'alert', false) AS has_grown
    FROM {{ streaks_by_alert }} AS tonight
    LEFT JOIN {{ stored_alerts }} AS stored USING (alert_id)
),

statuses AS (
    SELECT
        *,
        coalesce(was.raised_on, {{ as_of }}) AS raised_on,
        if(has_grown AND raised_on < {{ as_of }}, {{ as_of }}, was.escalated_on) AS escalated_on,
        CASE
            WHEN raised_on = {{ as_of }} THEN 'new'
            WHEN escalated_on = {{ as_of }} OR NOT is_over THEN 'continuing'
            ELSE 'ended'
        END AS status
    FROM levels
)

SELECT
    alert_id, monitor, condition, area, period,
    if(began_earlier, was.first_period, first_period) AS first_period,
    last_period,
    last_day,
    level_now AS level,
    status,
    latest.observed,
    latest.expected,
    latest.methods,
    recurrence_days,
    latest.cluster_start,
    latest.cluster_areas,
    raised_on,
    escalated_on,
    CASE
        WHEN status <> 'ended' THEN NULL
        WHEN was.status = 'ended' AND was.last_period >= last_period THEN was.ended_on
        ELSE {{ as_of }}
    END AS ended_on,
    if(has_grown, NULL, was.acknowledged_by) AS acknowledged_by,
    was.outcome
FROM statuses

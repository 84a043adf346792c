-- One row for each alert that signalled tonight: what it was, what it is now, and whether that is news.
-- Periods that tonight did not look at keep the verdict that they had.
WITH beside_stored AS (
    SELECT
        tonight.*,
        stored AS was,
        coalesce(stored.first_period < assessed_from OR stored.cluster_areas IS NOT NULL, false) AS began_earlier,
        coalesce(stored.last_day > assessed_until AND NOT is_of_latest_periods, false) AS ran_later
    FROM {{ streaks_by_alert }} AS tonight
    LEFT JOIN {{ stored_alerts }} AS stored USING (alert_id)
),

whole AS (
    SELECT
        * REPLACE (
            if(began_earlier, was.first_period, first_period) AS first_period,
            if(ran_later, was.last_period, last_period) AS last_period,
            if(ran_later, was.last_day, last_day) AS last_day,
            if(ran_later, greatest(was.recurrence_days, recurrence_days), recurrence_days) AS recurrence_days
        ),
        if(ran_later, was.observed, latest.observed) AS observed,
        if(ran_later, was.expected, latest.expected) AS expected,
        if(ran_later, was.methods, latest.methods) AS methods,
        began_earlier OR ran_later OR stretches > 1 AS is_partly_unseen,
        if(grade = 2 OR (is_partly_unseen AND was.level = 'action'), 'action', 'alert') AS level
    FROM beside_stored
)

SELECT
    *,
    coalesce(last_quiet > last_period, false) AS is_over,
    coalesce(level = 'action' AND was.level = 'alert', false) AS has_become_action,
    coalesce(
        peak >= greatest({{ growth.times }} * was.acknowledged_at_count, was.acknowledged_at_count + {{ growth.more }})
            AND was.acknowledged_at_count IS NOT NULL,
        false
    ) AS has_outgrown,
    -- Late reports have made a period signal that nobody was told of, or swollen an alert that people think is over.
    coalesce(
        first_gain < was.first_period
            OR ((is_over OR was.status = 'ended') AND (last_gain > was.last_period OR has_jumped)),
        false
    ) AS has_late_signal
FROM whole

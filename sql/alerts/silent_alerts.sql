-- One row for each stored alert that gave no signal tonight, as the table alerts will hold it.
-- An open one is over, unless nobody could tell.
WITH silent AS (
    SELECT
        stored.*,
        status <> 'ended' AND CASE
            -- Its monitor was removed.
            WHEN NOT list_contains({{ configured }}::VARCHAR[], stored.monitor) THEN true
            -- Its monitor failed.
            WHEN NOT list_contains({{ completed }}::VARCHAR[], stored.monitor) THEN false
            WHEN cluster_areas IS NOT NULL THEN last_scanned IS NOT NULL
            -- Its series is gone.
            WHEN last_assessed IS NULL THEN true
            -- It was raised on the running period, and a correction has taken the signal away.
            WHEN first_period > last_assessed THEN true
            -- It had reached the running period, and one has taken its earlier signals too.
            WHEN last_period > last_assessed AND last_quiet >= first_period THEN true
            WHEN last_quiet >= last_period THEN true
            -- Another alert has taken its series over.
            ELSE (stored.monitor, stored.condition, stored.area) IN (
                SELECT monitor, condition, area FROM {{ streaks_by_alert }}
            )
        END AS ends_tonight
    FROM {{ stored_alerts }} AS stored
    ANTI JOIN {{ streaks_by_alert }} USING (alert_id)
    LEFT JOIN {{ assessed_spans }} USING (monitor, condition, area, period)
    LEFT JOIN {{ scans }} USING (monitor, condition)
)

SELECT * EXCLUDE (ends_tonight) REPLACE (
    CASE
        WHEN ends_tonight THEN 'ended'
        WHEN status = 'new' AND raised_on < {{ as_of }} THEN 'continuing'
        ELSE status
    END AS status,
    if(ends_tonight, {{ as_of }}, ended_on) AS ended_on
)
FROM silent

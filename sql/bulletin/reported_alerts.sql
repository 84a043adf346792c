-- One row for each alert that tonight's bulletins speak of, with its section and what there is to say of it.
WITH latest_periods AS (
    SELECT
        monitor, condition, area,
        max(period_start) AS latest_period,
        max(period_start) FILTER (level <> 'not_assessed') AS latest_assessed,
        arg_max(observed, period_start) FILTER (period_end < {{ snapshot.as_of }}) AS latest_whole_count
    FROM {{ signals }}
    SEMI JOIN (FROM {{ alerts }} WHERE status <> 'ended' OR ended_on = {{ snapshot.as_of }}) USING (monitor, condition, area)
    GROUP BY ALL
),

area_names AS (
    SELECT area, name AS area_name FROM {{ snapshot.areas }}
),

-- A rehearsal's alerts are its own, and nobody has muted them.
mutes AS (
    SELECT * FROM {{ snapshot.muted_series }} WHERE NOT {{ rehearsal }}
)

SELECT
    alerts.*,
    area_name,
    muted_until,
    CASE
        WHEN status = 'ended' THEN 'ended'
        WHEN muted_until >= {{ snapshot.as_of }} THEN 'muted'
        ELSE 'open'
    END AS section,
    coalesce(escalated_on = {{ snapshot.as_of }}, false) AS has_grown,
    coalesce(raised_again_on = {{ snapshot.as_of }}, false) AS is_raised_again,
    status = 'new' OR has_grown OR is_raised_again AS is_news,
    if(came.alert_id IS NULL, NULL, came) AS new_cases,
    if(last_day >= {{ snapshot.as_of }} AND alerts.first_period < last_period, latest_whole_count, NULL) AS period_before,
    coalesce(latest_assessed > last_period, false) AS has_passed,
    cluster_areas IS NULL AND NOT has_passed AND latest_assessed IS DISTINCT FROM coalesce(latest_period, last_period)
        AS is_unassessed
FROM {{ alerts }} AS alerts
LEFT JOIN latest_periods USING (monitor, condition, area)
LEFT JOIN {{ new_cases }} AS came USING (alert_id)
LEFT JOIN area_names USING (area)
LEFT JOIN mutes USING (monitor, condition, area)
WHERE outcome IS NULL
    AND (status <> 'ended' OR ended_on = {{ snapshot.as_of }})

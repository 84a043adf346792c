-- One row for each alert that signalled tonight, with its id: tonight's streaks, joined to the alerts they carry on.
WITH streaks AS (
    SELECT
        streaks.*,
        assessed_until = last_assessed AS is_of_latest_periods,
        if(latest.cluster_areas IS NULL, last_quiet, last_scanned) AS last_quiet
    FROM {{ streaks }} AS streaks
    JOIN {{ assessed_spans }} USING (monitor, condition, area, period)
    LEFT JOIN {{ scans }} USING (monitor, condition)
),

-- A streak carries on the alert that it overlaps or touches. A cluster may move, so shared areas are enough.
-- A case whose date was corrected takes its alert along.
carrying_on AS (
    SELECT monitor, condition, streaks.area, streaks.first_period, stored.alert_id
    FROM streaks
    JOIN {{ stored_alerts }} AS stored USING (monitor, condition, period)
    WHERE if(stored.cluster_areas IS NULL, stored.area, '') = if(latest.cluster_areas IS NULL, streaks.area, '')
        AND coalesce(list_has_any(stored.cluster_areas, latest.cluster_areas), true)
        AND stored.outcome IS NULL
        AND CASE
            WHEN moved_from BETWEEN stored.first_period AND stored.last_day THEN true
            WHEN stored.first_period > streaks.last_day + 1 THEN false
            WHEN quiet_until IS NOT NULL THEN stored.last_day >= quiet_until
            WHEN stored.last_day + 1 >= assessed_from THEN true
            WHEN NOT is_of_latest_periods THEN false
            -- Nothing since it could be assessed.
            ELSE stored.status = 'continuing' OR (stored.status = 'new' AND latest.cluster_areas IS NOT NULL)
        END
    QUALIFY row_number() OVER (
        PARTITION BY streaks.monitor, streaks.condition, streaks.area, streaks.first_period
        ORDER BY
            coalesce(moved_from BETWEEN stored.first_period AND stored.last_day, false),
            stored.last_day + 1 < assessed_from, stored.status = 'ended', stored.alert_id
    ) = 1
),

-- As one outer join, DuckDB would try every streak with every alert that was ever stored.
matched AS (
    FROM streaks LEFT JOIN carrying_on USING (monitor, condition, area, first_period)
),

-- Baselines differ in how rare they will call a signal, so monitors are compared only up to once in a century.
weighed AS (
    SELECT *, least(coalesce(max(recurrence_days) OVER (PARTITION BY monitor, grade), 0), 36525) AS monitors_strongest
    FROM matched
),

-- The others are new alerts, and the strongest gets the lowest id.
numbered AS (
    SELECT * REPLACE (coalesce(
        alert_id,
        (SELECT coalesce(max(alert_id), 0) FROM {{ stored_alerts }}) + row_number() OVER (
            PARTITION BY alert_id
            ORDER BY grade DESC, monitors_strongest DESC, monitor, recurrence_days DESC, condition, area, first_period
        )
    ) AS alert_id)
    FROM weighed
)

SELECT
    alert_id, monitor, condition, period,
    arg_max(area, (last_period, area)) AS area,
    min(assessed_from) AS assessed_from,
    max(assessed_until) AS assessed_until,
    count(DISTINCT assessed_from) AS stretches,
    bool_or(is_of_latest_periods) AS is_of_latest_periods,
    min(first_period) AS first_period,
    max(last_period) AS last_period,
    max(last_day) AS last_day,
    max(grade) AS grade,
    max(recurrence_days) AS recurrence_days,
    arg_max(latest, (last_period, area)) AS latest,
    max(last_quiet) AS last_quiet,
    max(peak) AS peak,
    min(first_gain) AS first_gain,
    max(last_gain) AS last_gain,
    bool_or(has_jumped) AS has_jumped,
    bool_or(has_new_case) AS has_new_case,
    bool_or(has_untold_case) AS has_untold_case
FROM numbered
GROUP BY ALL

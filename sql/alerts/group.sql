-- night_alerts: the table alerts as it stands after tonight's signals. Running a night twice gives the same rows.
CREATE OR REPLACE TEMP TABLE night_alerts AS
WITH earlier AS (
    SELECT * FROM alerts WHERE NOT {{ rehearsal }}
),

-- The methods' joint verdict on each period: 0 quiet, 1 alert, 2 action, blank if none could assess it.
graded AS (
    SELECT monitor, condition, area, period, period_start, period_end,
        max(CASE level WHEN 'action' THEN 2 WHEN 'alert' THEN 1 WHEN 'none' THEN 0 END) AS grade
    FROM night_signals
    GROUP BY ALL
),

evidence AS (
    SELECT monitor, condition, area, period_start,
        max(observed) AS observed,
        first(expected ORDER BY expected IS NULL, list_position({{ methods }}, method)) AS expected,
        list(method ORDER BY list_position({{ methods }}, method)) AS methods,
        max(recurrence_days) AS recurrence_days,
        max(cluster_start) AS cluster_start,
        max(cluster_areas) AS cluster_areas
    FROM night_signals
    WHERE level IN ('alert', 'action')
    GROUP BY ALL
),

-- What a person has closed is not raised again, unless it has since grown to action.
settled AS (
    SELECT DISTINCT graded.monitor, graded.condition, graded.area, period_start, true AS is_settled
    FROM graded
    JOIN evidence USING (monitor, condition, area, period_start)
    JOIN earlier USING (monitor, condition, period)
    WHERE outcome IS NOT NULL
        AND (earlier.area = graded.area OR list_has_any(earlier.cluster_areas, evidence.cluster_areas))
        AND period_start BETWEEN first_period AND last_period
        AND (level = 'action' OR grade = 1)
),

verdicts AS (
    SELECT graded.* REPLACE (if(is_settled, 0, grade) AS grade)
    FROM graded
    LEFT JOIN settled USING (monitor, condition, area, period_start)
),

windows AS (
    SELECT monitor, condition, area, period,
        min(period_start) AS window_start,
        max(period_start) FILTER (grade = 0) AS last_quiet
    FROM verdicts
    GROUP BY ALL
),

-- A cluster that has gone leaves no row of its own: a later scan without it is its quiet period.
scans AS (
    SELECT monitor, condition, max(period_start) AS last_scanned
    FROM night_signals
    WHERE method = 'kulldorff' AND level <> 'not_assessed'
    GROUP BY ALL
),

-- Only a quiet period breaks a run of signals: one that could not be assessed does not.
signalling AS (
    SELECT *,
        max(period_end) FILTER (grade = 0) OVER (PARTITION BY monitor, condition, area ORDER BY period_start) AS quiet_until
    FROM verdicts
    SEMI JOIN evidence USING (monitor, condition, area)
    QUALIFY grade > 0
),

streaks AS (
    SELECT monitor, condition, area, period, quiet_until,
        min(period_start) AS first_period,
        max(period_start) AS last_period,
        max(period_end) AS last_day,
        max(grade) AS grade,
        max(recurrence_days) AS recurrence_days,
        arg_max(evidence, period_start) AS latest
    FROM signalling
    JOIN evidence USING (monitor, condition, area, period_start)
    GROUP BY ALL
),

-- A streak carries on the alert that it overlaps or touches. A cluster may move, so shared areas are enough.
matched AS (
    SELECT streaks.*, window_start, earlier.alert_id,
        if(latest.cluster_areas IS NULL, last_quiet, last_scanned) AS last_quiet
    FROM streaks
    JOIN windows USING (monitor, condition, area, period)
    LEFT JOIN scans USING (monitor, condition)
    LEFT JOIN earlier
        ON (earlier.monitor, earlier.condition, earlier.period) = (streaks.monitor, streaks.condition, streaks.period)
        AND if(earlier.cluster_areas IS NULL, earlier.area, '') = if(latest.cluster_areas IS NULL, streaks.area, '')
        AND coalesce(list_has_any(earlier.cluster_areas, latest.cluster_areas), true)
        AND earlier.outcome IS NULL
        AND earlier.first_period <= streaks.last_day + 1
        AND coalesce(earlier.last_day >= quiet_until, earlier.status <> 'ended' OR earlier.last_day + 1 >= window_start)
    QUALIFY row_number() OVER (
        PARTITION BY streaks.monitor, streaks.condition, streaks.area, streaks.first_period
        ORDER BY earlier.status = 'ended', earlier.alert_id
    ) = 1
),

numbered AS (
    SELECT * REPLACE (coalesce(
        alert_id,
        (SELECT coalesce(max(alert_id), 0) FROM earlier) + row_number() OVER (
            PARTITION BY alert_id ORDER BY grade DESC, recurrence_days DESC, monitor, condition, area, first_period
        )
    ) AS alert_id)
    FROM matched
),

tonight AS (
    SELECT alert_id, monitor, condition, period,
        arg_max(area, (last_period, area)) AS area,
        min(window_start) AS window_start,
        min(first_period) AS first_period,
        max(last_period) AS last_period,
        max(last_day) AS last_day,
        max(grade) AS grade,
        max(recurrence_days) AS recurrence_days,
        arg_max(latest, (last_period, area)) AS latest,
        coalesce(max(last_quiet) > max(last_period), false) AS is_over
    FROM numbered
    GROUP BY ALL
),

-- Periods before tonight's window keep the verdict that they had.
carried AS (
    SELECT tonight.*, earlier AS was,
        coalesce(earlier.first_period < window_start OR earlier.cluster_areas IS NOT NULL, false) AS began_earlier,
        if(grade = 2 OR (began_earlier AND earlier.level = 'action'), 'action', 'alert') AS level_now,
        coalesce(earlier.raised_on, {{ as_of }}) AS raised,
        coalesce(level_now = 'action' AND earlier.level = 'alert', false) AS has_grown,
        if(has_grown AND raised < {{ as_of }}, {{ as_of }}, earlier.escalated_on) AS escalated,
        CASE
            WHEN raised = {{ as_of }} THEN 'new'
            WHEN escalated = {{ as_of }} OR NOT is_over THEN 'continuing'
            ELSE 'ended'
        END AS status_now
    FROM tonight
    LEFT JOIN earlier USING (alert_id)
),

-- An open alert with no signal tonight is over, unless nobody could tell.
unseen AS (
    SELECT earlier.*,
        status <> 'ended' AND CASE
            WHEN NOT list_contains({{ configured }}::VARCHAR[], earlier.monitor) THEN true
            WHEN NOT list_contains({{ completed }}::VARCHAR[], earlier.monitor) THEN false
            WHEN cluster_areas IS NOT NULL THEN (earlier.monitor, earlier.condition) IN (SELECT monitor, condition FROM scans)
            WHEN window_start IS NULL THEN true
            ELSE coalesce(last_quiet >= last_period, false) OR (earlier.monitor, earlier.condition, earlier.area) IN (
                SELECT monitor, condition, area FROM tonight
            )
        END AS ends_tonight
    FROM earlier
    ANTI JOIN tonight USING (alert_id)
    LEFT JOIN windows USING (monitor, condition, area, period)
)

SELECT alert_id::INTEGER AS alert_id, monitor, condition, area, period,
    if(began_earlier, was.first_period, first_period) AS first_period,
    last_period,
    last_day,
    level_now AS level,
    status_now AS status,
    latest.observed, latest.expected, latest.methods, recurrence_days, latest.cluster_start, latest.cluster_areas,
    raised AS raised_on,
    escalated AS escalated_on,
    CASE WHEN status_now = 'ended' THEN
        if(was.status = 'ended' AND was.last_period >= last_period, was.ended_on, {{ as_of }})
    END AS ended_on,
    if(has_grown, NULL, was.acknowledged_by) AS acknowledged_by,
    was.outcome
FROM carried

UNION ALL BY NAME

SELECT * EXCLUDE (ends_tonight) REPLACE (
    CASE WHEN ends_tonight THEN 'ended' WHEN status = 'new' AND raised_on < {{ as_of }} THEN 'continuing' ELSE status END AS status,
    if(ends_tonight, {{ as_of }}, ended_on) AS ended_on
)
FROM unseen

-- One row for each period of each series that has signalled or has an alert, with the methods' joint verdict as a
-- grade: 0 quiet, 1 alert, 2 action, blank if none of them could assess it.
WITH concerned AS (
    SELECT monitor, condition, area FROM {{ evidence }}
    UNION
    SELECT monitor, condition, area FROM {{ stored_alerts }}
),

strongest AS (
    SELECT
        monitor, condition, area, period, period_start, period_end,
        max(CASE level WHEN 'action' THEN 2 WHEN 'alert' THEN 1 WHEN 'none' THEN 0 END) AS grade
    FROM {{ signals }}
    SEMI JOIN concerned USING (monitor, condition, area)
    GROUP BY ALL
),

-- Each signalling period, beside each alert on its series that a person has closed.
beside_closed AS (
    SELECT
        evidence.*, grade, closed,
        EXISTS (
            FROM {{ stored_alerts }} AS later
            WHERE (later.monitor, later.condition, later.area) = (closed.monitor, closed.condition, closed.area)
                AND later.outcome IS NULL
                AND later.first_period <= evidence.period_start
                AND later.last_period >= least(evidence.period_start, closed.last_period)
        ) AS has_later_alert
    FROM strongest
    JOIN {{ evidence }} AS evidence USING (monitor, condition, area, period_start)
    JOIN {{ stored_alerts }} AS closed USING (monitor, condition, period)
    WHERE closed.outcome IS NOT NULL
        AND (closed.area = strongest.area OR list_has_any(closed.cluster_areas, evidence.cluster_areas))
        AND period_start >= closed.first_period
),

-- What was closed counts as quiet, and so do the periods in which a rule goes on counting the same cases.
closed_periods AS (
    SELECT DISTINCT monitor, condition, area, period_start, true AS is_closed
    FROM beside_closed
    WHERE (period_start <= closed.last_period OR (is_by_earlier_cases AND NOT has_later_alert))
        -- Unless it has grown to action, its last period has grown much, or a rule has a new case.
        AND (closed.level = 'action' OR grade = 1)
        AND (
            period_start = closed.last_period
            AND observed >= {{ growth.times }} * closed.observed
            AND observed >= {{ growth.more }} + closed.observed
        ) IS NOT true
        AND (NOT has_new_case OR (was_told_tonight AND NOT has_later_alert))
)

SELECT strongest.* REPLACE (if(is_closed, 0, grade) AS grade)
FROM strongest
LEFT JOIN closed_periods USING (monitor, condition, area, period_start)

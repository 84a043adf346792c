-- One row for each series and period, with the methods' joint verdict as a grade:
-- 0 quiet, 1 alert, 2 action, blank if none of them could assess it.
WITH strongest AS (
    SELECT
        monitor, condition, area, period, period_start, period_end,
        max(CASE level WHEN 'action' THEN 2 WHEN 'alert' THEN 1 WHEN 'none' THEN 0 END) AS grade
    FROM {{ signals }}
    GROUP BY ALL
),

-- What a person has closed counts as quiet, unless it has since grown to action, or a rule has a new case.
closed_periods AS (
    SELECT DISTINCT monitor, condition, strongest.area, period_start, true AS is_closed
    FROM strongest
    JOIN {{ evidence }} AS evidence USING (monitor, condition, area, period_start)
    JOIN {{ stored_alerts }} AS closed USING (monitor, condition, period)
    WHERE closed.outcome IS NOT NULL
        AND (closed.area = strongest.area OR list_has_any(closed.cluster_areas, evidence.cluster_areas))
        AND period_start BETWEEN closed.first_period AND closed.last_period
        AND (closed.level = 'action' OR grade = 1)
        AND NOT has_new_case
)

SELECT strongest.* REPLACE (if(is_closed, 0, grade) AS grade)
FROM strongest
LEFT JOIN closed_periods USING (monitor, condition, area, period_start)

-- One row for each series and period that signalled: its figures, the methods that agree, and what is new in it.
WITH signalling AS (
    SELECT
        monitor, condition, area, period_start,
        list(method ORDER BY list_position({{ methods }}, method)) AS methods,
        -- A rule's figure is the cases of its whole window.
        if(bool_and(method = 'rule'), max(statistic)::BIGINT, max(observed)) AS observed,
        first(expected ORDER BY expected IS NULL, list_position({{ methods }}, method)) AS expected,
        max(recurrence_days) AS recurrence_days,
        max(cluster_start) AS cluster_start,
        max(cluster_areas) AS cluster_areas
    FROM {{ signals }}
    WHERE level IN ('alert', 'action')
    GROUP BY ALL
),

with_gains AS (
    SELECT signalling.*, coalesce(gained, 0) AS gained
    FROM signalling
    LEFT JOIN {{ changes }} USING (monitor, condition, area, period_start)
)

SELECT
    *,
    gained >= {{ growth.more }} AND observed >= {{ growth.times }} * (observed - gained) AS has_jumped,
    list_contains(methods, 'rule') AND EXISTS (
        FROM {{ changes }} AS change
        WHERE (change.monitor, change.condition, change.area) = (cell.monitor, cell.condition, cell.area)
            AND cell.period_start BETWEEN change.period_start AND change.rule_until
            AND change.new_cases > 0
    ) AS has_new_case
FROM with_gains AS cell

-- One row for each series and period that signalled: its figures, the methods that agree, and what is new in it.
WITH signalling AS (
    SELECT
        monitor, condition, area, period_start,
        list(method ORDER BY list_position({{ methods }}, method)) AS methods,
        bool_and(method = 'rule') AS is_by_rule_alone,
        is_by_rule_alone AND max(threshold) = 1 AS is_by_any_case,
        is_by_rule_alone AND max(observed) = 0 AS is_by_earlier_cases,
        max(statistic) FILTER (method = 'rule') AS in_window,
        -- A rule's figure is the cases of its whole window.
        if(is_by_rule_alone, in_window::BIGINT, max(observed)) AS observed,
        first(expected ORDER BY expected IS NULL, list_position({{ methods }}, method)) AS expected,
        max(recurrence_days) AS recurrence_days,
        max(cluster_start) AS cluster_start,
        max(cluster_areas) AS cluster_areas
    FROM {{ signals }}
    WHERE level IN ('alert', 'action')
    GROUP BY monitor, condition, area, period_start
),

with_gains AS (
    SELECT signalling.*, coalesce(gained, 0) AS gained, if(is_by_any_case, moved_from, NULL) AS moved_from
    FROM signalling
    LEFT JOIN {{ changes }} USING (monitor, condition, area, period_start)
),

-- A night that is run again finds the same cases new, though people may have answered them since.
told_tonight AS (
    SELECT monitor, condition, area, period_start, arg_max(statistic, run_id) AS told
    FROM signals
    SEMI JOIN (FROM runs WHERE as_of = {{ as_of }} AND NOT rehearsal) USING (run_id)
    WHERE method = 'rule' AND level = 'action'
    GROUP BY ALL
)

SELECT
    * EXCLUDE (is_by_any_case, in_window, told),
    gained >= {{ growth.more }} AND observed >= {{ growth.times }} * (observed - gained) AS has_jumped,
    list_contains(methods, 'rule') AND EXISTS (
        FROM {{ changes }} AS change
        WHERE (change.monitor, change.condition, change.area) = (cell.monitor, cell.condition, cell.area)
            AND cell.period_start BETWEEN change.period_start AND change.rule_until
            AND change.new_cases > 0
    ) AS has_new_case,
    coalesce(in_window <= told, false) AS was_told_tonight
FROM with_gains AS cell
LEFT JOIN told_tonight USING (monitor, condition, area, period_start)

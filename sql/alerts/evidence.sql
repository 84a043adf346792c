-- One row for each series and period that signalled: its figures, and the methods that agree.
SELECT
    monitor, condition, area, period_start,
    max(observed) AS observed,
    first(expected ORDER BY expected IS NULL, list_position({{ methods }}, method)) AS expected,
    list(method ORDER BY list_position({{ methods }}, method)) AS methods,
    max(recurrence_days) AS recurrence_days,
    max(cluster_start) AS cluster_start,
    max(cluster_areas) AS cluster_areas
FROM {{ signals }}
WHERE level IN ('alert', 'action')
GROUP BY ALL

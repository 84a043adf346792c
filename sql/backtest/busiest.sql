-- One row for each period of the series that raised most alerts, with the methods that signalled in it.
WITH busiest AS (
    SELECT condition, area, count(*) AS alerts
    FROM {{ raised }}
    WHERE method = 'any' AND opens
    GROUP BY condition, area
    ORDER BY alerts DESC, condition, area
    LIMIT {{ series }}
)

SELECT condition, area, alerts, period_start, max(observed)::DOUBLE AS observed,
    arg_min(expected, list_position({{ methods }}, method)) AS expected,
    coalesce(list(method) FILTER (level IN ('alert', 'action')), []) AS methods
FROM {{ signals }}
JOIN busiest USING (condition, area)
GROUP BY condition, area, alerts, period_start
ORDER BY alerts DESC, condition, area, period_start

-- One row for each series, period and stratum that has cases.
-- Cases that fit no stratum are 'unmatched', as are counts that have none. The stratum '' is everybody.
WITH fitting AS (
    FROM {{ fitting }}
),

fitting_in_all AS (
    SELECT condition, area, period_start, sum(events) AS fitted FROM fitting GROUP BY ALL
)

SELECT condition, area, period_start, stratum, events FROM fitting
UNION ALL
SELECT condition, area, period_start, '', events FROM {{ counts }} WHERE events > 0
UNION ALL
SELECT condition, area, period_start, 'unmatched', events - coalesce(fitted, 0)
FROM {{ counts }}
LEFT JOIN fitting_in_all USING (condition, area, period_start)
WHERE events > 0

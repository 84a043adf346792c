-- One row for each series, period and stratum that has cases.
-- Cases that fit no stratum are 'unmatched', as are those that came as counts. The stratum '' is everybody.
WITH fitting AS (
    FROM {{ fitting }}
),

fitting_in_all AS (
    SELECT condition, area, period_start, sum(events) AS events FROM fitting GROUP BY ALL
)

SELECT condition, area, period_start, stratum, events FROM fitting
UNION ALL
SELECT condition, area, period_start, '', observed FROM {{ counts }} WHERE observed > 0
UNION ALL
SELECT condition, area, period_start, 'unmatched', observed - coalesce(events, 0)
FROM {{ counts }}
LEFT JOIN fitting_in_all USING (condition, area, period_start)
WHERE observed > 0

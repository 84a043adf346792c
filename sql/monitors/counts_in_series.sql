-- One row for each count and each series that it is a part of. A supplied total is the series "all".
WITH counted AS NOT MATERIALIZED (
    FROM {{ counts }}
),

of_areas AS NOT MATERIALIZED (
    FROM counted WHERE area IS DISTINCT FROM 'all'
),

of_totals AS NOT MATERIALIZED (
    FROM counted WHERE area = 'all'
),

stratified_periods AS (
    SELECT DISTINCT condition, period, period_start FROM of_areas WHERE stratified_by IS NOT NULL
)

SELECT *, _series AS series FROM of_areas
UNION ALL
SELECT *, 'all' FROM of_totals
UNION ALL
-- The strata of a total are series too, unless the areas have the same strata.
SELECT *, _series
FROM of_totals
ANTI JOIN of_areas USING (condition, period, period_start, _series)
WHERE stratified_by IS NOT NULL AND _series <> 'all'
UNION ALL
-- A total can be known where one of its strata is not.
SELECT *, 'all'
FROM of_areas
SEMI JOIN stratified_periods USING (condition, period, period_start)
ANTI JOIN of_totals USING (condition, period, period_start)

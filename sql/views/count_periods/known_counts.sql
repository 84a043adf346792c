-- One row for each condition, area and period whose count is known: given, or a zero that its feed vouches for.
WITH given AS (
    SELECT condition, coalesce(area, 'unknown') AS area, period, period_start, period_end, observed, expected
    FROM counts
    WHERE observed IS NOT NULL OR absent_is_zero
)

SELECT condition, area, period, period_start, period_end, coalesce(observed, 0) AS observed, expected
FROM given

UNION ALL

SELECT condition, area, period, period_start, period_end, 0, NULL
FROM vouched_periods
ANTI JOIN given USING (condition, area, period, period_start)

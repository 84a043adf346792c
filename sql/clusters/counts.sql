-- One row for each area and period of a condition's counts, with the zeros that their feed vouches for.
WITH shortest AS (
    SELECT min_by(period, period_end - period_start) AS period
    FROM {{ snapshot.counts }}
    WHERE condition = {{ condition }}
)

SELECT period_start, period_end, period, condition, nullif(area, 'unknown') AS area, observed, expected
FROM {{ snapshot.count_periods }} AS count_periods
JOIN shortest USING (period)
WHERE condition = {{ condition }}
ORDER BY ALL

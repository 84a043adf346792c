-- The monitor's counts, with what the reference rates lead one to expect. A stratum that no pool has seen takes
-- everybody's rate. Decimals add up to the same in any order.
CREATE OR REPLACE TEMP TABLE pooled_counts AS
WITH sizes AS (
    SELECT *, area = 'all' AS is_total FROM stratum_sizes WHERE used AND period_start >= {{ first }}
),

everybody AS (
    SELECT condition, is_total, period_start, rate AS crude_rate, least AS smallest
    FROM reference_rates
    WHERE stratum = '' AND rate IS NOT NULL
),

expectations AS (
    SELECT condition, area, period_start,
        greatest(sum(CAST(coalesce(rate, crude_rate) * size AS DECIMAL(38, 18)))::DOUBLE, max(smallest)) AS expected
    FROM sizes
    JOIN everybody USING (condition, is_total, period_start)
    LEFT JOIN reference_rates USING (condition, is_total, stratum, period_start)
    GROUP BY condition, area, period_start
    HAVING sum(size) > 0
)

SELECT condition, area, period, period_start, observed, expected, areas_unknown
FROM monitor_counts
LEFT JOIN expectations USING (condition, area, period_start)

-- One row for each series and period, with the count that the reference rates lead one to expect.
WITH sizes AS (
    SELECT condition, area, period_start, stratum, size, area = 'all' AS is_total
    FROM {{ strata.sizes }}
    WHERE used AND period_start >= {{ first }}
),

everybody AS (
    SELECT condition, is_total, period_start, rate AS crude_rate, least_expected AS smallest
    FROM {{ rates }}
    WHERE stratum = '' AND rate IS NOT NULL
),

-- A stratum that no pool has seen takes everybody's rate. Decimals add up to the same in any order.
expectations AS (
    SELECT condition, area, period_start,
        greatest(sum((coalesce(rate, crude_rate) * size)::DECIMAL(38, 18))::DOUBLE, max(smallest)) AS expected
    FROM sizes
    JOIN everybody USING (condition, is_total, period_start)
    LEFT JOIN {{ rates }} USING (condition, is_total, stratum, period_start)
    GROUP BY condition, area, period_start
    HAVING sum(size) > 0
)

SELECT condition, area, period, period_start, observed, expected, areas_unknown,
    NULL::BIGINT AS at_least, NULL::BIGINT AS at_most
FROM {{ strata.counts }}
LEFT JOIN expectations USING (condition, area, period_start)

-- One row for each series and period. Where a condition has reference rates, `expected` is what they give on the
-- series' population. It is unknown if a stratum has no rate.
WITH yearly AS (
    -- Decimals add up to the same in any order.
    SELECT condition, area, year,
        if(count(rate) = count(*), sum((rate * population)::DECIMAL(38, 12))::DOUBLE / 100000, NULL) AS cases
    FROM {{ populations }} AS residents
    JOIN {{ rates }} AS rates
        ON rates.sex IS NOT DISTINCT FROM residents.sex
        AND rates.age_group IS NOT DISTINCT FROM residents.age_group
    GROUP BY condition, area, year
),

expectations AS (
    SELECT condition, area, period_start,
        cases * ((period_end - period_start + 1) / dayofyear(make_date(year, 12, 31))) AS expected
    FROM yearly
    JOIN {{ periods }} USING (year)
)

SELECT counts.* REPLACE (
    if(condition IN (SELECT condition FROM {{ rates }}), expectations.expected, counts.expected) AS expected
)
FROM {{ counts }} AS counts
LEFT JOIN expectations USING (condition, area, period_start)

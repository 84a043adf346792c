-- One row for each series and period: the counts of its areas and strata, added up.
-- The sum is unknown when one of them is, and has bounds when one of them is a range.
WITH area_sums AS (
    SELECT condition, series, area, period, period_start, period_end,
        count(*) FILTER (observed IS NULL AND (at_least IS NOT NULL OR NOT absent_is_zero)) AS unknown_rows,
        if(unknown_rows = 0 OR bool_or(is_remainder), coalesce(sum(observed), 0), NULL) AS figure,
        coalesce(figure, if(count(at_least) = unknown_rows, sum(coalesce(observed, at_least)), NULL)) AS low,
        coalesce(figure, if(count(at_most) = unknown_rows, sum(coalesce(observed, at_most)), NULL)) AS high,
        -- Decimals add up to the same in any order.
        if(count(expected) = count(*), sum(expected::DECIMAL(38, 15)), NULL) AS expected,
        bool_and(absent_is_zero) AS absent_is_zero,
        min(feed) AS feed
    FROM {{ counts }}
    GROUP BY condition, series, area, period, period_start, period_end
),

-- A series needs a figure from each of its areas, unless their feed leaves out its zeros.
members AS (
    SELECT *,
        count(DISTINCT area) OVER (PARTITION BY condition, series, period, area IS DISTINCT FROM 'all') AS areas
    FROM area_sums
),

sums AS (
    SELECT condition, series AS area, period, period_start, period_end,
        if(bool_and(members.absent_is_zero), count(*), max(areas)) AS needed,
        if(count(figure) >= needed, sum(figure), NULL)::BIGINT AS observed,
        if(count(expected) >= max(areas), sum(expected)::DOUBLE, NULL) AS expected,
        bool_and(absent_is_zero) AS absent_is_zero,
        min(feed) AS feed,
        if(observed IS NULL AND count(low) >= needed, sum(low), NULL)::BIGINT AS at_least,
        if(observed IS NULL AND count(high) >= needed, sum(high), NULL)::BIGINT AS at_most
    FROM members
    GROUP BY condition, series, period, period_start, period_end
)

SELECT * EXCLUDE (needed), false AS is_remainder
FROM sums

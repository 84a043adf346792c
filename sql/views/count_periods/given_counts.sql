-- One row for each condition, area and period of which the table counts says something: its rows, added up.
-- One blank row makes the sum unknown, unless a remainder stands for it. Ranges give bounds instead.
WITH figures AS (
    SELECT condition, coalesce(area, 'unknown') AS area, period, period_start, period_end, expected, is_remainder,
        CASE WHEN absent_is_zero AND at_least IS NULL THEN coalesce(observed, 0) ELSE observed END AS figure,
        coalesce(figure, at_least) AS low,
        coalesce(figure, at_most) AS high
    FROM counts
),

sums AS (
    SELECT condition, area, period, period_start, period_end,
        CASE WHEN count(figure) = count(*) OR bool_or(is_remainder) THEN sum(figure)::BIGINT END AS observed,
        CASE
            WHEN count(*) = 1 THEN min(expected)
            WHEN count(expected) = count(*) THEN round(sum(expected), 9)
        END AS expected,
        CASE WHEN count(low) = count(*) THEN sum(low)::BIGINT END AS low,
        CASE WHEN count(high) = count(*) THEN sum(high)::BIGINT END AS high
    FROM figures
    GROUP BY condition, area, period, period_start, period_end
    HAVING count(figures.low) > 0
)

-- The bounds of a known count are the count, so that bounds add up.
SELECT condition, area, period, period_start, period_end, observed, expected,
    coalesce(observed, low) AS at_least,
    coalesce(observed, high) AS at_most
FROM sums

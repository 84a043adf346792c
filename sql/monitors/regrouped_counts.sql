-- One row for each series and period: the counts of its areas, added up. The sum is unknown when one of them is.
WITH named AS (
    SELECT condition, area, period, period_start, period_end, observed, expected, absent_is_zero, feed,
        if(area = 'all', 'all', _series) AS series
    FROM {{ counts }}
),

members AS (
    SELECT condition, series, period, count(DISTINCT area) AS areas
    FROM named
    GROUP BY ALL
)

SELECT named.condition, named.series AS area, named.period, period_start, period_end,
    if(bool_and(absent_is_zero) OR count(observed) >= max(areas), sum(observed), NULL)::BIGINT AS observed,
    -- Decimals add up to the same in any order.
    if(count(expected) >= max(areas), sum(expected::DECIMAL(38, 15))::DOUBLE, NULL) AS expected,
    bool_and(absent_is_zero) AS absent_is_zero,
    min(feed) AS feed
FROM named
JOIN members
    ON members.condition = named.condition
    AND members.period = named.period
    AND members.series IS NOT DISTINCT FROM named.series
GROUP BY named.condition, named.series, named.period, period_start, period_end

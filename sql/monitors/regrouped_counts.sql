-- Counts, added up over the areas that share a series' name. The sum is unknown when one of its areas is.
WITH named AS (
    SELECT record.condition, record.area, record.period, record.period_start, record.period_end, record.observed,
        record.expected, record.absent_is_zero, record.feed,
        CASE WHEN record.area = 'all' THEN 'all' ELSE {{ name | sql }} END AS series
    FROM known_counts AS record
    LEFT JOIN known_areas AS place ON place.area = record.area
    WHERE record.condition IN ({% for condition in conditions %}{{ condition }}, {% endfor %})
),

breadth AS (
    SELECT condition, series, period, count(DISTINCT area) AS areas FROM named GROUP BY ALL
)

SELECT named.condition, named.series AS area, named.period, period_start, period_end,
    CAST(CASE WHEN bool_and(absent_is_zero) OR count(observed) >= max(areas) THEN sum(observed) END AS BIGINT) AS observed,
    CASE WHEN count(expected) >= max(areas) THEN CAST(sum(CAST(expected AS DECIMAL(38, 15))) AS DOUBLE) END AS expected,
    bool_and(absent_is_zero) AS absent_is_zero,
    min(feed) AS feed
FROM named
JOIN breadth
    ON breadth.condition = named.condition
    AND breadth.period = named.period
    AND breadth.series IS NOT DISTINCT FROM named.series
GROUP BY named.condition, named.series, named.period, period_start, period_end

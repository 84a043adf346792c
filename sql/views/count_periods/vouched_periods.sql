-- One row for each condition, area and period that is zero unless a count is given.
-- A feed that leaves out its zeros vouches for every period from its first to its last.
WITH feed_series AS (
    SELECT DISTINCT feed, period, condition, coalesce(area, 'unknown') AS area
    FROM counts
    WHERE absent_is_zero
),

with_areas AS (
    SELECT DISTINCT feed, period, condition
    FROM feed_series
    WHERE area NOT IN ('unknown', 'all')
),

-- Where there are areas, an absent total is their sum rather than zero.
vouched_series AS (
    SELECT feed, period, condition, area FROM feed_series WHERE area <> 'all'
    UNION
    SELECT feed, period, condition, area FROM feed_series ANTI JOIN with_areas USING (feed, period, condition)
    UNION
    SELECT with_areas.feed, with_areas.period, with_areas.condition, areas.area FROM with_areas CROSS JOIN areas
)

SELECT DISTINCT condition, area, calendar.period, calendar.period_start, calendar.period_end
FROM vouched_series
JOIN feed_spans USING (feed, period)
JOIN calendar
    ON calendar.period = feed_spans.period
    AND calendar.day = calendar.period_start
    AND calendar.day BETWEEN first_day AND last_day
WHERE kind = 'counts'

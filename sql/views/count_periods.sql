-- One row for each condition, area and period for which the table counts gives a whole, known figure.
WITH units (period, holds) AS (
    VALUES ('day', 'day'), ('week', 'day'), ('week', 'week'), ('4-weeks', 'day'), ('4-weeks', 'week'),
        ('4-weeks', '4-weeks'), ('month', 'day'), ('month', 'month'), ('year', 'day'), ('year', 'month'), ('year', 'year')
),

-- A feed that leaves out its zeros vouches for every period from its first to its last.
zero_series AS (
    SELECT DISTINCT feed, period, condition, coalesce(area, 'unknown') AS area
    FROM counts
    WHERE absent_is_zero
),

placed AS (
    SELECT DISTINCT feed, period, condition FROM zero_series WHERE area NOT IN ('unknown', 'all')
),

-- Where there are areas, an absent total is their sum rather than zero.
zero_areas AS (
    SELECT feed, period, condition, area FROM zero_series WHERE area <> 'all'
    UNION
    SELECT feed, period, condition, area FROM zero_series ANTI JOIN placed USING (feed, period, condition)
    UNION
    SELECT placed.feed, placed.period, placed.condition, areas.area FROM placed CROSS JOIN areas
),

zeros AS (
    SELECT DISTINCT condition, area, calendar.period, calendar.period_start, calendar.period_end
    FROM zero_areas
    JOIN feed_spans USING (feed, period)
    JOIN calendar
        ON calendar.period = feed_spans.period
        AND calendar.day = calendar.period_start
        AND calendar.day BETWEEN first_day AND last_day
    WHERE kind = 'counts'
),

given AS (
    SELECT condition, coalesce(area, 'unknown') AS area, period, period_start, period_end, observed, expected
    FROM counts
    WHERE observed IS NOT NULL OR absent_is_zero
),

known AS (
    SELECT condition, area, period, period_start, period_end, coalesce(observed, 0) AS observed, expected FROM given
    UNION ALL
    SELECT condition, area, period, period_start, period_end, 0, NULL
    FROM zeros
    ANTI JOIN given USING (condition, area, period, period_start)
),

summed AS (
    SELECT condition, area, calendar.period, calendar.period_start, calendar.period_end,
        sum(observed) AS observed,
        CASE WHEN count(expected) = count(*) THEN round(sum(expected), 9) END AS expected,
        count(*) AS pieces
    FROM known
    JOIN units ON units.holds = known.period
    JOIN calendar ON calendar.period = units.period AND calendar.day = known.period_start
    WHERE known.period_end <= calendar.period_end
    GROUP BY condition, area, calendar.period, calendar.period_start, calendar.period_end, known.period
    HAVING sum(date_diff('day', known.period_start, known.period_end) + 1)
        = date_diff('day', calendar.period_start, calendar.period_end) + 1
)

-- Where both days and weeks are given, the week's own figure wins.
SELECT condition, area, period, period_start, period_end, CAST(observed AS BIGINT) AS observed, expected
FROM summed
QUALIFY row_number() OVER (PARTITION BY condition, area, period, period_start ORDER BY pieces) = 1

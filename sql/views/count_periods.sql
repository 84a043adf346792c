-- One row for each condition, area and period for which the table counts gives a whole, known figure.
WITH units (period, holds) AS (
    VALUES
        ('day', 'day'),
        ('week', 'day'), ('week', 'week'),
        ('4-weeks', 'day'), ('4-weeks', 'week'), ('4-weeks', '4-weeks'),
        ('month', 'day'), ('month', 'month'),
        ('year', 'day'), ('year', 'month'), ('year', 'year')
),

whole_periods AS (
    SELECT
        condition, area, calendar.period, calendar.period_start, calendar.period_end,
        sum(observed) AS observed,
        CASE WHEN count(expected) = count(*) THEN round(sum(expected), 9) END AS expected,
        count(*) AS pieces
    FROM known_counts AS known
    JOIN units ON units.holds = known.period
    JOIN calendar ON calendar.period = units.period AND calendar.day = known.period_start
    WHERE known.period_end <= calendar.period_end
    GROUP BY condition, area, calendar.period, calendar.period_start, calendar.period_end, known.period
    HAVING sum(date_diff('day', known.period_start, known.period_end) + 1)
        = date_diff('day', calendar.period_start, calendar.period_end) + 1
)

-- Where both days and weeks are given, the week's own figure wins.
SELECT condition, area, period, period_start, period_end, CAST(observed AS BIGINT) AS observed, expected
FROM whole_periods
QUALIFY row_number() OVER (PARTITION BY condition, area, period, period_start ORDER BY pieces) = 1

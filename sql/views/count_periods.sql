-- One row for each condition, area and period for which the table counts gives a whole figure.
-- Strata are added up. A figure that is a range has bounds, and no `observed`.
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
        CASE WHEN count(observed) = count(*) THEN sum(observed)::BIGINT END AS observed,
        CASE WHEN count(expected) = count(*) THEN round(sum(expected), 9) END AS expected,
        sum(at_least)::BIGINT AS at_least,
        CASE WHEN count(at_most) = count(*) THEN sum(at_most)::BIGINT END AS at_most,
        count(*) AS pieces
    FROM known_counts AS known
    JOIN units ON units.holds = known.period
    JOIN calendar ON calendar.period = units.period AND calendar.day = known.period_start
    WHERE known.period_end <= calendar.period_end
    GROUP BY condition, area, calendar.period, calendar.period_start, calendar.period_end, known.period
    HAVING sum(date_diff('day', known.period_start, known.period_end) + 1)
        = date_diff('day', calendar.period_start, calendar.period_end) + 1
)

-- Where both days and weeks are given, the week's own figure wins, unless only the days are exact.
SELECT condition, area, period, period_start, period_end, observed, expected,
    CASE WHEN observed IS NULL THEN at_least END AS at_least,
    CASE WHEN observed IS NULL THEN at_most END AS at_most
FROM whole_periods
QUALIFY row_number() OVER (PARTITION BY condition, area, period, period_start ORDER BY observed IS NULL, pieces) = 1

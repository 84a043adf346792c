-- The table calendar, from the year before the first record to the year after the last.
WITH dated AS (
    SELECT {{ snapshot.as_of }} AS first_day, {{ snapshot.as_of }} AS last_day
    UNION ALL SELECT min(onset_date), max(onset_date) FROM {{ snapshot.cases }}
    UNION ALL SELECT min(start_date), max(start_date) FROM {{ snapshot.episodes }}
    UNION ALL SELECT min(follow_up_start), max(follow_up_start) FROM {{ snapshot.persons }}
    UNION ALL SELECT min(period_start), max(period_end) FROM {{ snapshot.counts }}
),

days AS (
    SELECT unnest(generate_series(
        make_date(year(min(first_day)) - 1, 1, 1), make_date(year(max(last_day)) + 1, 12, 31), INTERVAL 1 DAY
    ))::DATE AS day
    FROM dated
),

-- A week belongs to the year that holds its fourth day, under both conventions.
weeks AS (
    SELECT day,
        day - (CASE {{ week }} WHEN 'iso' THEN isodow(day) - 1 ELSE dayofweek(day) END)::INTEGER AS week_start,
        year(week_start + 3) AS week_year,
        (dayofyear(week_start + 3) - 1) // 7 + 1 AS week_number,
        least((week_number - 1) // 4, 12) + 1 AS block,
        week_start - (7 * (week_number - 4 * block + 3))::INTEGER AS block_start,
        block = 13 AND year(block_start + 31) = week_year AS takes_week_53
    FROM days
),

units (period, day, period_start, period_end, year, number) AS (
    SELECT 'day', day, day, day, year(day), dayofyear(day) FROM weeks
    UNION ALL
    SELECT 'week', day, week_start, week_start + 6, week_year, week_number FROM weeks
    UNION ALL
    SELECT '4-weeks', day, block_start, block_start + if(takes_week_53, 34, 27), week_year, block FROM weeks
    UNION ALL
    SELECT 'month', day, make_date(year(day), month(day), 1), last_day(day), year(day), month(day) FROM weeks
    UNION ALL
    SELECT 'year', day, make_date(year(day), 1, 1), make_date(year(day), 12, 31), year(day), 1 FROM weeks
)

SELECT period, day, period_start, period_end, year::INTEGER AS year, number::INTEGER AS number FROM units

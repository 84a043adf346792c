-- One row for each series of a line list: its days of onset, and the first period that the records cover.
-- A total has many cases on each day, so it lists them by day.
WITH with_totals AS (
    SELECT condition, area, days FROM {{ snapshot.onsets }}
    UNION ALL BY NAME
    SELECT condition, 'all' AS area, list({day: onset_date, cases: cases}) AS by_day
    FROM {{ snapshot.case_days }}
    WHERE onset_date BETWEEN {{ first_day }} AND {{ last_day }}
    GROUP BY condition
),

covered AS (
    SELECT condition, min(period_start) AS first_start
    FROM {{ snapshot.period_sources }}
    WHERE period = {{ period }}
    GROUP BY condition
),

names AS (
    SELECT condition, area, first_start
    FROM {{ snapshot.series }}
    JOIN covered USING (condition)
    {% if areas is not none %}
    WHERE area IN (SELECT unnest({{ areas }}::VARCHAR[]))
    {% endif %}
)

SELECT condition, area, first_start,
    coalesce(days, [each.day FOR each IN by_day]) AS days,
    [each.cases FOR each IN by_day] AS cases
FROM names
LEFT JOIN with_totals USING (condition, area)

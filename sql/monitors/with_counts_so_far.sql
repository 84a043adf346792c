-- One row for each series and period. The running one has the sum of the tallies that lie within it so far,
-- which window_counts leaves blank until the period is whole.
WITH in_areas AS (
    SELECT condition, coalesce(area, 'unknown') AS area, period, sum(observed) AS observed
    FROM {{ snapshot.counts }}
    WHERE period_start >= {{ first_day }} AND period_end <= {{ last_day }} AND period <> {{ period }}
    GROUP BY ALL
),

so_far AS (
    SELECT condition, area, observed FROM in_areas
    UNION ALL
    SELECT condition, 'all', sum(observed) FROM in_areas WHERE area <> 'all' GROUP BY condition, period
),

most_so_far AS (
    SELECT condition, area, {{ first_day }} AS period_start, max(observed) AS so_far
    FROM so_far
    GROUP BY ALL
)

SELECT
    condition, area, {{ period }} AS period, period_start,
    greatest(observed, so_far) AS observed, expected, areas_unknown, at_least, at_most
FROM (FROM {{ counts }} WHERE period = {{ period }})
FULL JOIN most_so_far USING (condition, area, period_start)

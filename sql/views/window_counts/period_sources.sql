-- One row for each condition and period that the records cover, with the source of its figures.
-- A line list covers every period from the start of its feed, whichever condition came first.
WITH line_list_spans AS (
    SELECT condition, kind AS source, min(first_day) AS first_day, greatest(max(last_day), max(as_of)) AS last_day
    FROM condition_feeds
    JOIN feed_spans USING (kind, feed)
    CROSS JOIN site_settings
    GROUP BY condition, kind
),

count_spans AS (
    SELECT condition, period, min(period_start) AS first_day, max(period_start) AS last_day
    FROM (
        SELECT condition, period, period_start FROM counts
        UNION ALL
        SELECT condition, period, period_start FROM tallies WHERE source = 'counts'
    ) AS given
    GROUP BY condition, period
),

-- Known counts come first, then cases, then episodes. Last comes a gap among counts, which is unknown.
candidates AS (
    SELECT DISTINCT condition, period, period_start, source, 1 AS preference
    FROM tallies
    WHERE source = 'counts'

    UNION ALL

    SELECT condition, period, period_start, source, CASE source WHEN 'cases' THEN 2 ELSE 3 END
    FROM line_list_spans
    JOIN periods ON period_end >= first_day AND period_start <= last_day

    UNION ALL

    SELECT condition, period, period_start, 'counts', 4
    FROM count_spans
    JOIN periods USING (period)
    WHERE period_start BETWEEN first_day AND last_day
)

SELECT condition, period, period_start, min_by(source, preference) AS source
FROM candidates
GROUP BY condition, period, period_start

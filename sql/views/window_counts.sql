-- One row for each condition, area and period that the records cover, with zeros and the total "all".
-- A period's figures come from one source: counts, else cases, else merged episodes. Blank is unknown.
WITH periods AS (
    SELECT period, period_start, period_end FROM calendar WHERE day = period_start
),

onsets AS (
    SELECT condition, 'cases' AS source, area, onset_date AS day FROM cases
    UNION ALL
    SELECT episode_order.condition, 'episodes', persons.area, episode_order.start_date
    FROM episode_order
    LEFT JOIN persons USING (person_id)
),

tallies AS (
    SELECT condition, source, coalesce(nullif(area, 'all'), 'unknown') AS area, period, period_start,
        count(*) AS observed, CAST(NULL AS DOUBLE) AS expected
    FROM onsets
    JOIN calendar USING (day)
    GROUP BY condition, source, coalesce(nullif(area, 'all'), 'unknown'), period, period_start
    UNION ALL
    SELECT condition, 'counts', area, period, period_start, observed, expected FROM count_periods
),

-- A line list covers every period from the start of its feed, whichever condition came first.
line_lists AS (
    SELECT condition, kind AS source, min(first_day) AS first_day, greatest(max(last_day), max(as_of)) AS last_day
    FROM (
        SELECT DISTINCT condition, 'cases' AS kind, feed FROM cases
        UNION ALL
        SELECT DISTINCT condition, 'episodes', feed FROM episodes
    ) AS carried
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

offers AS (
    SELECT DISTINCT condition, period, period_start, source, 1 AS preference FROM tallies WHERE source = 'counts'
    UNION ALL
    SELECT condition, period, period_start, source, CASE source WHEN 'cases' THEN 2 ELSE 3 END
    FROM line_lists
    JOIN periods ON period_end >= first_day AND period_start <= last_day
    UNION ALL
    SELECT condition, period, period_start, 'counts', 4
    FROM count_spans
    JOIN periods USING (period)
    WHERE period_start BETWEEN first_day AND last_day
),

covered AS (
    SELECT condition, period, period_start, min_by(source, preference) AS source
    FROM offers
    GROUP BY condition, period, period_start
),

named_areas AS (
    SELECT condition, source, coalesce(nullif(area, 'all'), 'unknown') AS area FROM onsets
    UNION
    SELECT condition, 'counts', coalesce(area, 'unknown') FROM counts WHERE area IS DISTINCT FROM 'all'
    UNION
    SELECT condition, source, area FROM tallies WHERE source = 'counts' AND area <> 'all'
),

-- Records that never name an area give the total alone.
placed AS (
    SELECT DISTINCT condition, source FROM named_areas WHERE area <> 'unknown'
),

series AS (
    SELECT condition, source, area FROM named_areas JOIN placed USING (condition, source)
    UNION
    SELECT condition, placed.source, area FROM placed JOIN named_areas USING (condition)
    WHERE placed.source <> 'counts' AND area <> 'unknown' AND named_areas.source = 'counts'
    UNION
    SELECT placed.condition, placed.source, areas.area FROM placed CROSS JOIN areas WHERE placed.source <> 'counts'
    UNION
    SELECT condition, source, 'all' FROM covered
),

breadth AS (
    SELECT condition, source, count(CASE WHEN area NOT IN ('all', 'unknown') THEN 1 END) AS all_areas
    FROM series
    GROUP BY condition, source
),

sums AS (
    SELECT condition, source, period, period_start,
        max(CASE WHEN area = 'all' THEN observed END) AS supplied,
        max(CASE WHEN area = 'all' THEN expected END) AS supplied_expected,
        CAST(sum(observed) AS BIGINT) AS observed,
        CASE WHEN count(expected) = count(*) THEN round(sum(expected), 9) END AS expected,
        count(CASE WHEN area <> 'unknown' THEN 1 END) AS known_areas
    FROM tallies
    GROUP BY condition, source, period, period_start
),

figures AS (
    SELECT condition, source, area, period, period_start, observed, expected, 0 AS areas_unknown
    FROM tallies
    WHERE area <> 'all'
    UNION ALL
    SELECT condition, source, 'all', period, period_start,
        coalesce(supplied, observed),
        CASE WHEN supplied IS NULL THEN expected ELSE supplied_expected END,
        CASE WHEN source = 'counts' AND supplied IS NULL THEN all_areas - known_areas ELSE 0 END
    FROM sums
    JOIN breadth USING (condition, source)
)

SELECT condition, area, period, period_start, period_end,
    CASE WHEN source = 'counts' THEN observed ELSE coalesce(observed, 0) END AS observed,
    expected,
    source,
    coalesce(areas_unknown, 0) AS areas_unknown,
    period_end < as_of AS complete
FROM covered
JOIN periods USING (period, period_start)
CROSS JOIN site_settings
JOIN series USING (condition, source)
LEFT JOIN figures USING (condition, source, area, period, period_start)

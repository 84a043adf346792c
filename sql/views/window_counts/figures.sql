-- The tallies of the areas, and one row for each total: the supplied one, or else the sum of the areas that are known.
WITH areas_in_all AS (
    SELECT condition, source, count(CASE WHEN area NOT IN ('all', 'unknown') THEN 1 END) AS all_areas
    FROM series
    GROUP BY condition, source
),

sums AS (
    SELECT
        condition, source, period, period_start,
        max(CASE WHEN area = 'all' THEN observed END) AS supplied,
        max(CASE WHEN area = 'all' THEN expected END) AS supplied_expected,
        CAST(sum(observed) AS BIGINT) AS observed,
        CASE WHEN count(expected) = count(*) THEN round(sum(expected), 9) END AS expected,
        count(CASE WHEN area <> 'unknown' THEN 1 END) AS known_areas
    FROM tallies
    GROUP BY condition, source, period, period_start
)

SELECT condition, source, area, period, period_start, observed, expected, 0 AS areas_unknown
FROM tallies
WHERE area <> 'all'

UNION ALL

SELECT
    condition, source, 'all', period, period_start,
    coalesce(supplied, observed),
    CASE WHEN supplied IS NULL THEN expected ELSE supplied_expected END,
    CASE WHEN source = 'counts' AND supplied IS NULL THEN all_areas - known_areas ELSE 0 END
FROM sums
JOIN areas_in_all USING (condition, source)

-- The tallies of the areas, and one row for each total: the supplied one, or else the sum of the areas that are known.
WITH areas_in_all AS (
    SELECT condition, source, count(CASE WHEN area NOT IN ('all', 'unknown') THEN 1 END) AS all_areas
    FROM series
    GROUP BY condition, source
),

-- A sum that holds a range is a range.
sums AS (
    SELECT
        condition, source, period, period_start,
        CASE WHEN count(observed) = count(*) THEN sum(observed)::BIGINT END AS observed,
        CASE WHEN count(expected) = count(*) THEN round(sum(expected), 9) END AS expected,
        count(CASE WHEN area <> 'unknown' THEN 1 END) AS known_areas,
        sum(coalesce(observed, at_least))::BIGINT AS low,
        CASE
            WHEN count(coalesce(observed, at_most)) = count(*) THEN sum(coalesce(observed, at_most))::BIGINT
        END AS high
    FROM tallies
    GROUP BY condition, source, period, period_start
    HAVING NOT bool_or(area = 'all')
)

SELECT condition, source, area, period, period_start, observed, expected, 0 AS areas_unknown, at_least, at_most
FROM tallies

UNION ALL

SELECT
    condition, source, 'all', period, period_start, observed, expected,
    CASE WHEN source = 'counts' THEN all_areas - known_areas ELSE 0 END,
    CASE WHEN observed IS NULL THEN low END,
    -- With an area unknown, the total has no upper bound.
    CASE WHEN observed IS NULL AND known_areas = all_areas THEN high END
FROM sums
JOIN areas_in_all USING (condition, source)

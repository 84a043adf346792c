-- One row for each condition, source and area that has a series, the total included.
WITH named_areas AS (
    SELECT condition, source, area FROM onsets
    UNION
    SELECT condition, 'counts', coalesce(area, 'unknown') FROM counts WHERE area IS DISTINCT FROM 'all'
    UNION
    SELECT condition, source, area FROM tallies WHERE source = 'counts' AND area <> 'all'
),

-- Records that never name an area give the total alone.
sources_with_areas AS (
    SELECT DISTINCT condition, source
    FROM named_areas
    WHERE area <> 'unknown'
),

-- A line list also has zeros for the areas of its condition's counts, and for every area in the table areas.
areas_without_onsets AS (
    SELECT condition, sources_with_areas.source, area
    FROM sources_with_areas
    JOIN named_areas USING (condition)
    WHERE sources_with_areas.source <> 'counts' AND named_areas.source = 'counts' AND area <> 'unknown'

    UNION ALL

    SELECT sources_with_areas.condition, sources_with_areas.source, areas.area
    FROM sources_with_areas
    CROSS JOIN areas
    WHERE sources_with_areas.source <> 'counts'
)

SELECT condition, source, area FROM named_areas JOIN sources_with_areas USING (condition, source)
UNION
SELECT condition, source, area FROM areas_without_onsets
UNION
SELECT condition, source, 'all' FROM period_sources

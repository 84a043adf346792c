-- One row for each name of an area or a condition that the site has: when it came, and which tables list it.
WITH series AS (
    SELECT condition, area, min(day) AS first_day, max(day) AS last_day, count(*) AS records, min(load_id) AS load_id
    FROM {{ arrivals }}
    GROUP BY condition, area
),

in_records AS (
    SELECT
        if(grouping(area) = 0, 'area', 'condition') AS field,
        coalesce(area, condition) AS name,
        min(first_day) AS first_day,
        max(last_day) AS last_day,
        sum(records) AS records,
        min(load_id) AS load_id
    FROM series
    GROUP BY GROUPING SETS ((area), (condition))
),

everywhere AS (
    FROM in_records
    UNION ALL BY NAME
    SELECT 'area' AS field, area AS name, load_id, true AS is_listed FROM {{ snapshot.areas }}
    UNION ALL BY NAME
    SELECT 'area' AS field, area AS name, min(load_id) AS load_id, true AS has_population
    FROM {{ snapshot.populations }}
    GROUP BY area
    UNION ALL BY NAME
    SELECT 'condition' AS field, condition AS name, load_id FROM {{ snapshot.reference_rates }}
)

SELECT field, name,
    min(first_day) AS first_day,
    max(last_day) AS last_day,
    coalesce(sum(records), 0)::BIGINT AS records,
    min(load_id) AS first_load_id,
    count(is_listed) > 0 AS is_listed,
    count(has_population) > 0 AS has_population
FROM everywhere
WHERE name IS NOT NULL AND NOT (field = 'area' AND name IN ('all', 'unknown'))
GROUP BY field, name
ORDER BY field, name

-- One row for each series, year, sex and age group: the latest population at or before that year, else the earliest.
CREATE OR REPLACE TEMP TABLE monitor_populations AS
WITH named AS (
    SELECT record.area, record.year, record.sex, record.age_group, record.population, {{ name | sql }} AS series,
        (record.sex IS NOT NULL)::INTEGER + 2 * (record.age_group IS NOT NULL)::INTEGER AS detail
    FROM known_populations AS record
    LEFT JOIN known_areas AS place ON place.area = record.area
),

-- A file may hold totals beside their parts.
finest AS (
    SELECT * FROM named QUALIFY detail = max(detail) OVER (PARTITION BY area, year)
),

censuses AS (
    SELECT area, wanted.year,
        coalesce(max(counted.year) FILTER (WHERE counted.year <= wanted.year), min(counted.year)) AS census
    FROM (SELECT DISTINCT area, year FROM finest) AS counted
    CROSS JOIN (SELECT DISTINCT year FROM monitor_periods) AS wanted
    GROUP BY area, wanted.year
),

yearly AS (
    SELECT finest.area, series, censuses.year, sex, age_group, CAST(population AS DECIMAL(24, 6)) AS population
    FROM censuses
    JOIN finest ON finest.area = censuses.area AND finest.year = census
),

with_total AS (
    SELECT series AS area, year, sex, age_group, population FROM yearly
    WHERE series NOT IN ('', 'all') AND (area <> 'all' OR NOT EXISTS (FROM yearly WHERE area <> 'all'))
    UNION ALL
    SELECT 'all', year, sex, age_group, population FROM yearly
    WHERE area = 'all' OR NOT EXISTS (FROM yearly WHERE area = 'all')
)

SELECT area, year, sex, age_group, sum(population) AS population FROM with_total GROUP BY ALL

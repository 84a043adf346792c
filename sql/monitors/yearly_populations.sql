-- One row for each area, year of a monitor's periods, sex and age group.
-- It is from the area's latest census at or before that year, else from its earliest.
WITH censuses AS (
    SELECT area, _series AS series, year, sex, age_group, population,
        (sex IS NOT NULL)::INTEGER + 2 * (age_group IS NOT NULL)::INTEGER AS detail
    FROM {{ censuses }}
),

-- A file may hold totals beside their parts.
finest AS (
    SELECT * FROM censuses QUALIFY detail = max(detail) OVER (PARTITION BY area, year)
),

nearest AS (
    SELECT area, wanted.year,
        coalesce(max(counted.year) FILTER (WHERE counted.year <= wanted.year), min(counted.year)) AS census_year
    FROM (SELECT DISTINCT area, year FROM finest) AS counted
    CROSS JOIN (SELECT DISTINCT year FROM {{ periods }}) AS wanted
    GROUP BY area, wanted.year
)

SELECT finest.area, series, nearest.year, sex, age_group, population::DECIMAL(24, 6) AS population
FROM nearest
JOIN finest ON finest.area = nearest.area AND finest.year = census_year

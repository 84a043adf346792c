-- One row for each series, year, sex and age group. The total is the area "all" if there is one, else the areas' sum.
WITH yearly AS (
    FROM {{ yearly }}
),

with_total AS (
    SELECT series AS area, year, sex, age_group, population
    FROM yearly
    WHERE series NOT IN ('', 'all') AND (area <> 'all' OR NOT EXISTS (FROM yearly WHERE area <> 'all'))
    UNION ALL
    SELECT 'all', year, sex, age_group, population
    FROM yearly
    WHERE area = 'all' OR NOT EXISTS (FROM yearly WHERE area = 'all')
)

SELECT area, year, sex, age_group, sum(population) AS population
FROM with_total
GROUP BY ALL

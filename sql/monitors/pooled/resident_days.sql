-- One row for each series, period and stratum of sex and age group, with its size in person-days.
-- Those that are `used` add up to the expected count. Everybody, the stratum '', is used where there are no others.
WITH everybody AS (
    SELECT area, year, sum(population) AS population, bool_or(coalesce(sex, age_group) IS NOT NULL) AS stratified
    FROM {{ populations }}
    GROUP BY area, year
),

residents AS (
    SELECT area, year, to_json([sex, age_group])::VARCHAR AS stratum, population, true AS used
    FROM {{ populations }}
    WHERE coalesce(sex, age_group) IS NOT NULL
    UNION ALL
    -- Anybody may become a case that fits no stratum.
    SELECT area, year, 'unmatched', population, true FROM everybody WHERE stratified
    UNION ALL
    SELECT area, year, '', population, NOT stratified FROM everybody
)

SELECT condition, area, period_start, stratum, used,
    population * (date_diff('day', period_start, period_end) + 1) AS size
FROM {{ counts }}
JOIN {{ periods }} USING (period_start)
JOIN residents USING (area, year)

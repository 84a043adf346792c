-- One row for each series, period and stratum of the population, with the cases that fit it.
{% from "store/strata/fits.sql" import fits_sex, fits_age_group, fits_age %}
WITH onsets AS (
    FROM {{ onsets }}
),

people AS (
    SELECT area, year, sex, age_group, age, youngest, older
    FROM (SELECT DISTINCT area, year, sex, age_group, age FROM onsets)
    LEFT JOIN {{ ages }} USING (age_group)
),

-- A case's own age group comes first. Else it takes, of the groups that hold its age or its whole age group,
-- the one that starts latest.
matches AS (
    SELECT people.area, people.year, people.sex, people.age_group, people.age,
        min_by(stratum, (strata.age_group IS DISTINCT FROM people.age_group, -strata.youngest, stratum)) AS stratum
    FROM people
    JOIN {{ strata }} AS strata USING (area, year)
    WHERE {{ fits_sex("people", "strata") | sql }}
        AND ({{ fits_age_group("people", "strata") | sql }} OR {{ fits_age("people", "strata") | sql }})
    GROUP BY ALL
)

SELECT onsets.condition, onsets.area, onsets.period_start, stratum, sum(events) AS events
FROM onsets
SEMI JOIN {{ counts }} USING (condition, source, area, period_start)
JOIN matches
    ON matches.area = onsets.area
    AND matches.year = onsets.year
    AND matches.sex IS NOT DISTINCT FROM onsets.sex
    AND matches.age_group IS NOT DISTINCT FROM onsets.age_group
    AND matches.age IS NOT DISTINCT FROM onsets.age
GROUP BY ALL

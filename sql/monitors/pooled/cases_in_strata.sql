-- One row for each series, period and stratum of the population, with the cases that fit it.
WITH onsets AS (
    FROM {{ onsets }}
),

-- A case's own age group comes first. Else it takes, of the groups that hold its age, the one that starts latest.
matches AS (
    SELECT people.area, people.year, people.sex, people.age_group, people.age,
        min_by(stratum, (strata.age_group IS DISTINCT FROM people.age_group, -youngest, stratum)) AS stratum
    FROM (SELECT DISTINCT area, year, sex, age_group, age FROM onsets) AS people
    JOIN {{ strata }} AS strata USING (area, year)
    WHERE (strata.sex IS NULL OR lower(strata.sex) = lower(people.sex))
        AND (strata.age_group IS NULL OR strata.age_group = people.age_group OR age BETWEEN youngest AND oldest)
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

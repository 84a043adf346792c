-- One row for each series, period, sex, age group and age, with its cases, episodes or counts.
-- Ages are in whole years, except that infants may be grouped by months.
WITH onsets AS (
    SELECT condition, 'cases' AS source, area, onset_date AS day, sex, age_group, age
    FROM {{ snapshot.cases }}
    UNION ALL
    SELECT episode.condition, 'episodes', person.area, episode.start_date, person.sex, NULL,
        date_sub('year', person.birth_date, episode.start_date)
    FROM {{ snapshot.episode_order }} AS episode
    LEFT JOIN {{ snapshot.persons }} AS person USING (person_id)
),

by_area AS (
    SELECT condition, source, area, period_start, year, sex, age_group, if(age < 2, age, floor(age)) AS age, count(*) AS events
    FROM onsets
    JOIN {{ snapshot.calendar }} USING (day)
    WHERE period = {{ period }}
    GROUP BY ALL
)

-- Each counts in its own area, and in the total.
SELECT * REPLACE (unnest([nullif(area, 'all'), 'all']) AS area)
FROM by_area
UNION ALL BY NAME
FROM {{ tallied }}

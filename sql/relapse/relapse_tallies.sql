-- The same for relapses per person, among persons who have had a first episode. A person's arm is their
-- exposure on their first day at risk of a relapse or, if that never came, on their last day followed.
WITH relapses AS (
    SELECT person, count_if(event) AS relapses, arg_min(starts_exposed, episode_order) AS starts_exposed
    FROM study_spells
    WHERE episode_order > 0
    GROUP BY person
),

exposed_at_exit AS (
    SELECT DISTINCT person
    FROM study_persons
    JOIN study_effects USING (person)
    WHERE start_date < exit_date AND (end_date IS NULL OR end_date >= exit_date)
),

patients AS (
    SELECT
        stratum,
        coalesce(starts_exposed, exposed_at_exit.person IS NOT NULL) AS exposed,
        CAST(coalesce(relapses, 0) AS DOUBLE) AS relapses
    FROM study_persons
    JOIN study_episodes USING (person)
    LEFT JOIN relapses USING (person)
    LEFT JOIN exposed_at_exit USING (person)
    WHERE episode_order = 0 AND start_date <= exit_date AND {{ study.max_order != 0 }}
)

SELECT
    'relapses' AS episodes,
    stratum,
    exposed,
    count(*) AS relapses_count,
    sum(relapses) AS relapses_total,
    sum(relapses * relapses) AS relapses_squares,
    count(*) AS log_relapses_count,
    sum(ln(1 + relapses)) AS log_relapses_total,
    sum(ln(1 + relapses) ** 2) AS log_relapses_squares
FROM patients
GROUP BY stratum, exposed

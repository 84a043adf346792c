-- One row for each stratum and arm: the count, sum and sum of squares of each person's relapses, among
-- those who have had a first episode. A person's arm is their exposure on their first day at risk of a
-- relapse or, if that never came, on their last day followed.
WITH relapses AS (
    SELECT person_id, count_if(event) AS relapses, arg_min(starts_exposed, episode_order) AS starts_exposed
    FROM {{ cohort.spells }}
    WHERE episode_order > 0
    GROUP BY person_id
),

exposed_at_exit AS (
    SELECT DISTINCT person_id
    FROM {{ cohort.persons }}
    JOIN {{ cohort.effects }} USING (person_id)
    WHERE start_date < follow_up_end AND (end_date IS NULL OR end_date >= follow_up_end)
),

patients AS (
    SELECT
        stratum,
        coalesce(starts_exposed, exposed_at_exit.person_id IS NOT NULL) AS exposed,
        CAST(coalesce(relapses, 0) AS DOUBLE) AS relapses
    FROM {{ cohort.persons }}
    JOIN {{ cohort.episodes }} USING (person_id)
    LEFT JOIN relapses USING (person_id)
    LEFT JOIN exposed_at_exit USING (person_id)
    WHERE episode_order = 0 AND start_date <= follow_up_end AND {{ max_order != 0 }}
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

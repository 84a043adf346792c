-- One row: how many records may not mean what their author meant.
WITH open_episodes AS (
    SELECT person_id, min(start_date) AS opened
    FROM {{ cohort.episode_records }}
    WHERE end_date IS NULL
    GROUP BY person_id
),

-- An open record swallows all that follow it, which is right only if the episode really has not ended.
swallowed AS (
    SELECT count(*) AS episodes_after_an_open_one
    FROM {{ cohort.episode_records }}
    JOIN open_episodes USING (person_id)
    WHERE start_date > opened
),

of_nobody AS (
    SELECT count(*) AS exposures_of_unknown_persons
    FROM {{ stored_exposures }}
    ANTI JOIN {{ stored_persons }} USING (person_id)
    WHERE list_contains(CAST({{ exposures }} AS VARCHAR[]), exposure)
),

single_doses AS (
    SELECT count(*) AS exposures_of_no_days
    FROM {{ cohort.exposure_records }}
    WHERE end_date = start_date AND {{ carryover_days }} = 0
)

SELECT * FROM swallowed, of_nobody, single_doses

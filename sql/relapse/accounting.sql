-- Where every stored person, and every stored record of the condition, went. Each is counted once, by its first cause.
WITH stored_persons AS NOT MATERIALIZED (
    SELECT person_id, follow_up_start FROM {{ database | name }}.main.persons
),

records AS (
    SELECT
        count(*) AS episodes_on_record,
        count_if(follow_up_start IS NULL) AS episodes_of_unknown_persons,
        count_if(follow_up_start IS NOT NULL AND greatest(start_date, follow_up_start) > {{ as_of }}) AS episodes_not_yet_known
    FROM (SELECT person_id, start_date FROM {{ database | name }}.main.episodes WHERE condition = {{ condition }})
    LEFT JOIN stored_persons USING (person_id)
),

people AS (
    SELECT
        count_if(left_out = 'filtered_out') AS persons_filtered_out,
        count_if(left_out = 'not_followed') AS persons_not_followed,
        count_if(left_out = 'left_censored') AS persons_left_censored
    FROM study_candidates
),

merged AS (
    SELECT
        count(*) AS episodes,
        count_if(start_date <= entry_date) AS episodes_before_entry,
        count_if(start_date > exit_date) AS episodes_after_exit,
        count_if(start_date > entry_date AND start_date <= exit_date AND episode_order > {{ study.max_order }})
            AS episodes_above_max_order
    FROM study_episodes
    JOIN study_persons USING (person)
),

kept AS (SELECT count(*) AS records FROM study_records SEMI JOIN study_persons USING (person)),

counted AS (
    SELECT
        count(DISTINCT person) AS persons_analysed,
        count_if(event) AS episodes_analysed,
        count_if(event AND episode_length IS NULL) AS episodes_not_over
    FROM study_spells
)

SELECT
    (SELECT count(*) FROM stored_persons) AS persons_on_record,
    (SELECT count(*) FROM stored_persons WHERE follow_up_start > {{ as_of }}) AS persons_not_yet_known,
    people.*,
    (SELECT count(*) FROM study_persons) - persons_analysed AS persons_never_at_risk,
    records.*,
    (SELECT count(*) FROM study_records) - kept.records AS episodes_of_persons_left_out,
    kept.records - merged.episodes AS episodes_merged,
    merged.* EXCLUDE (episodes),
    counted.*,
    (
        -- An open record swallows all that follow it, which is right only if the episode really has not ended.
        SELECT count(*)
        FROM study_records AS later
        JOIN (SELECT person, min(start_date) AS opened FROM study_records WHERE end_date IS NULL GROUP BY person) USING (person)
        SEMI JOIN study_persons USING (person)
        WHERE later.start_date > opened
    ) AS episodes_after_an_open_one,
    (
        SELECT count(*)
        FROM {{ database | name }}.main.exposures
        ANTI JOIN stored_persons USING (person_id)
        WHERE list_contains(CAST({{ exposures }} AS VARCHAR[]), exposure)
    ) AS exposures_of_unknown_persons,
    (SELECT count(*) FROM study_exposures WHERE end_date = start_date AND {{ study.carryover_days == 0 }})
        AS exposures_of_no_days,
    (SELECT min(entry_date) + 1 FROM study_persons) AS first_day,
    (SELECT max(exit_date) FROM study_persons) AS last_day
FROM records, people, merged, kept, counted

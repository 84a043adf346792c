-- One row: where every stored record of the condition went. Each is counted once, by the first cause
-- that leaves it out.
{% from "relapse/follow_up.sql" import gap_on %}
WITH stored AS (
    SELECT
        persons.person_id IS NOT NULL AS has_person,
        greatest(episodes.start_date, persons.follow_up_start) <= {{ as_of }} AS is_known,
        candidates.person_id IS NOT NULL AS person_is_left_out
    FROM {{ stored_episodes }} AS episodes
    LEFT JOIN {{ stored_persons }} AS persons ON persons.person_id = episodes.person_id
    LEFT JOIN (SELECT person_id FROM {{ cohort.candidates }} WHERE left_out IS NOT NULL) AS candidates
        ON candidates.person_id = episodes.person_id
    WHERE episodes.condition = {{ condition }}
),

records AS (
    SELECT
        count(*) AS episodes_on_record,
        count(*) FILTER (NOT has_person) AS episodes_of_unknown_persons,
        count(*) FILTER (has_person AND NOT is_known) AS episodes_not_yet_known,
        count(*) FILTER (is_known AND person_is_left_out) AS episodes_of_persons_left_out
    FROM stored
),

causes AS (
    SELECT
        CASE
            WHEN start_date <= follow_up_start THEN 'before_entry'
            WHEN start_date > follow_up_end THEN 'after_exit'
            WHEN {{ gap_on("start_date") | sql }} IS NOT NULL THEN 'in_a_gap'
            WHEN episode_order > {{ max_order }} THEN 'above_max_order'
        END AS cause
    FROM {{ cohort.episodes }}
    JOIN {{ cohort.persons }} USING (person_id)
),

merged AS (
    SELECT
        (SELECT count(*) FROM {{ cohort.episode_records }}) - count(*) AS episodes_merged,
        count(*) FILTER (cause = 'before_entry') AS episodes_before_entry,
        count(*) FILTER (cause = 'after_exit') AS episodes_after_exit,
        count(*) FILTER (cause = 'in_a_gap') AS episodes_between_periods,
        count(*) FILTER (cause = 'above_max_order') AS episodes_above_max_order
    FROM causes
),

events AS (
    SELECT count(*) AS episodes_analysed, count(*) FILTER (episode_length IS NULL) AS episodes_not_over
    FROM {{ cohort.spells }}
    WHERE event
)

SELECT * FROM records, merged, events

-- One row for each spell in which a person could have the episode of a given order. A spell covers
-- the days after risk_start, up to and including risk_end; event is true when the episode ends it.
WITH follow_up AS (
    -- Days after the as-of date have not been observed, even where the exit is already planned.
    SELECT
        person_id,
        follow_up_start AS entry_date,
        least(coalesce(follow_up_end, site_settings.as_of), site_settings.as_of) AS exit_date
    FROM persons
    CROSS JOIN site_settings
),

followed_conditions AS (
    SELECT condition FROM episodes
    UNION
    SELECT condition FROM condition_settings
),

first_episodes AS (
    SELECT person_id, condition, min(start_date) AS next_start
    FROM episodes
    GROUP BY person_id, condition
),

-- A person can have the next episode once the last one, and the gap after it, are over.
recoveries AS (
    SELECT
        person_id,
        condition,
        episode_order + 1 AS episode_order,
        end_date + CAST(coalesce(gap_days, 0) AS INTEGER) AS recovery_date,
        next_start
    FROM episode_order
    LEFT JOIN condition_settings USING (condition)
),

-- The wait for a first episode starts at entry, and that for a relapse on recovery from the one before.
waits AS (
    SELECT person_id, condition, 0 AS episode_order, entry_date AS risk_start, next_start, exit_date
    FROM follow_up
    CROSS JOIN followed_conditions
    LEFT JOIN first_episodes USING (person_id, condition)

    UNION ALL

    SELECT person_id, condition, episode_order, greatest(entry_date, recovery_date), next_start, exit_date
    FROM recoveries
    JOIN follow_up USING (person_id)
    WHERE recovery_date IS NOT NULL
),

spells AS (
    SELECT
        person_id,
        condition,
        episode_order,
        risk_start,
        least(coalesce(next_start, exit_date), exit_date) AS risk_end,
        coalesce(next_start <= exit_date, FALSE) AS event
    FROM waits
)

SELECT
    person_id,
    condition,
    episode_order,
    risk_start,
    risk_end,
    date_diff('day', risk_start, risk_end) AS days,
    event
FROM spells
WHERE risk_end > risk_start

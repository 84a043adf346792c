-- One row for each spell in which a person could have the episode of a given order. A spell covers
-- the days after risk_start, up to and including risk_end; event is true when the episode ends it.
-- A spell that gaps in follow-up interrupt has a row for each of its parts.
WITH followed_conditions AS (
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
    FROM follow_up_periods
    CROSS JOIN followed_conditions
    LEFT JOIN first_episodes USING (person_id, condition)

    UNION ALL

    SELECT person_id, condition, episode_order, greatest(entry_date, recovery_date), next_start, exit_date
    FROM recoveries
    JOIN follow_up_periods USING (person_id)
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

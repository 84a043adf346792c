-- One row for each piece of a spell at risk in which an exposure did not change, once for each
-- exposure name. Like a spell, an exposure covers the days after its start, up to and including its
-- end. The spell's event goes with its last piece; spell_days is the whole spell's days at risk.
WITH courses AS (
    SELECT person_id, exposure, start_date, coalesce(end_date, DATE '9999-12-31') AS end_date
    FROM exposure_courses
    WHERE end_date IS NULL OR end_date > start_date
),

first_courses AS (
    SELECT person_id, exposure, min(start_date) AS start_date
    FROM courses
    GROUP BY person_id, exposure
),

-- Each person's whole time in stretches: before the first course, in each one, and after each one.
stretches AS (
    SELECT
        person_id,
        exposure,
        FALSE AS exposed,
        DATE '0001-01-01' AS start_date,
        coalesce(start_date, DATE '9999-12-31') AS end_date
    FROM (SELECT person_id FROM persons) AS everyone
    CROSS JOIN (SELECT DISTINCT exposure FROM exposures) AS exposure_names
    LEFT JOIN first_courses USING (person_id, exposure)

    UNION ALL

    SELECT person_id, exposure, TRUE, start_date, end_date
    FROM courses

    UNION ALL

    SELECT
        person_id,
        exposure,
        FALSE,
        end_date,
        lead(start_date, 1, DATE '9999-12-31') OVER (PARTITION BY person_id, exposure ORDER BY start_date)
    FROM courses
),

spells AS (
    SELECT
        person_id,
        condition,
        episode_order,
        risk_start,
        risk_end,
        event,
        CAST(sum(days) OVER (PARTITION BY person_id, condition, episode_order) AS BIGINT) AS spell_days
    FROM time_at_risk
),

pieces AS (
    SELECT
        person_id,
        condition,
        episode_order,
        greatest(risk_start, start_date) AS risk_start,
        least(risk_end, end_date) AS risk_end,
        event AND risk_end <= end_date AS event,
        exposure,
        exposed,
        spell_days
    FROM spells
    JOIN stretches USING (person_id)
)

SELECT
    person_id,
    condition,
    episode_order,
    risk_start,
    risk_end,
    date_diff('day', risk_start, risk_end) AS days,
    event,
    exposure,
    exposed,
    spell_days
FROM pieces
WHERE risk_end > risk_start

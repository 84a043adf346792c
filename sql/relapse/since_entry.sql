-- One row for each arm and day since entry on which anything happened: its episodes and exits.
-- A person's arm is their exposure on the first day followed.
WITH exposed_at_entry AS (
    SELECT DISTINCT person_id
    FROM {{ cohort.persons }}
    JOIN {{ cohort.effects }} USING (person_id)
    WHERE start_date <= follow_up_start AND (end_date IS NULL OR end_date > follow_up_start)
),

followed AS (
    SELECT person_id, follow_up_start, follow_up_end, exposed_at_entry.person_id IS NOT NULL AS exposed
    FROM {{ cohort.persons }}
    LEFT JOIN exposed_at_entry USING (person_id)
),

episodes_and_exits AS (
    SELECT exposed, date_diff('day', follow_up_start, risk_start) + days AS day, 1 AS episodes, 0 AS exits
    FROM {{ cohort.spells }}
    JOIN followed USING (person_id)
    WHERE event
    UNION ALL
    SELECT exposed, date_diff('day', follow_up_start, follow_up_end), 0, 1
    FROM followed
)

SELECT exposed, day, CAST(sum(episodes) AS DOUBLE) AS episodes, CAST(sum(exits) AS DOUBLE) AS exits
FROM episodes_and_exits
GROUP BY exposed, day
ORDER BY exposed DESC, day

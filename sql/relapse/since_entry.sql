-- One row for each arm and day since entry on which anything happened: its episodes, and the persons who
-- leave after it less those who return. A person's arm is their exposure on the first day followed.
WITH exposed_at_entry AS (
    SELECT DISTINCT person_id
    FROM {{ cohort.persons }}
    JOIN {{ cohort.effects }} USING (person_id)
    WHERE start_date <= follow_up_start AND (end_date IS NULL OR end_date > follow_up_start)
),

followed AS (
    SELECT person_id, follow_up_start, exposed_at_entry.person_id IS NOT NULL AS exposed
    FROM {{ cohort.persons }}
    LEFT JOIN exposed_at_entry USING (person_id)
),

happenings AS (
    SELECT person_id, risk_start + CAST(days AS INTEGER) AS on_date, 1 AS episodes, 0 AS exits
    FROM {{ cohort.pieces }}
    WHERE event
    UNION ALL
    SELECT person_id, exit_date, 0, 1 FROM {{ cohort.periods }}
    UNION ALL
    SELECT person_id, entry_date, 0, -1 FROM {{ cohort.periods }}
)

SELECT
    exposed,
    date_diff('day', follow_up_start, on_date) AS day,
    CAST(sum(episodes) AS DOUBLE) AS episodes,
    CAST(sum(exits) AS DOUBLE) AS exits
FROM happenings
JOIN followed USING (person_id)
WHERE on_date > follow_up_start
GROUP BY exposed, day
ORDER BY exposed DESC, day

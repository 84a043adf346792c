-- Episodes and exits on each day since entry, by exposure on the first day followed.
WITH exposed_at_entry AS (
    SELECT DISTINCT person
    FROM study_persons
    JOIN study_effects USING (person)
    WHERE start_date <= entry_date AND (end_date IS NULL OR end_date > entry_date)
),

followed AS (
    SELECT person, entry_date, exit_date, exposed_at_entry.person IS NOT NULL AS exposed
    FROM study_persons
    LEFT JOIN exposed_at_entry USING (person)
),

happenings AS (
    SELECT exposed, date_diff('day', entry_date, risk_start) + days AS day, 1 AS episodes, 0 AS exits
    FROM study_spells
    JOIN followed USING (person)
    WHERE event
    UNION ALL
    SELECT exposed, date_diff('day', entry_date, exit_date), 0, 1
    FROM followed
)

SELECT exposed, day, CAST(sum(episodes) AS DOUBLE) AS episodes, CAST(sum(exits) AS DOUBLE) AS exits
FROM happenings
GROUP BY exposed, day
ORDER BY exposed DESC, day

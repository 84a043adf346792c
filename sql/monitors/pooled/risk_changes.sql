-- One row for each area, episode order and period in which somebody came to be at risk, or ceased to be.
-- `persons` is the net change, and `days` what those changes add to the period's days at risk.
WITH spells AS (
    SELECT condition, area, episode_order, risk_start, risk_end, event
    FROM (SELECT condition, person_id, episode_order, risk_start, risk_end, event FROM {{ snapshot.time_at_risk }})
    JOIN (SELECT person_id, nullif(area, 'all') AS area FROM {{ snapshot.persons }}) USING (person_id)
    WHERE condition IN (SELECT unnest({{ conditions }}))
        AND risk_end >= (SELECT min(period_start) FROM {{ periods }})
),

-- Joining spells to their periods would take a row for each pair. Count who comes and goes instead:
-- a spell adds a person from the day after its start, and takes one away after its last day.
changes AS (
    SELECT condition, area, episode_order,
        greatest(risk_start + 1, (SELECT min(period_start) FROM {{ periods }})) AS day,
        1 AS persons, 1 AS that_day, 0 AS events
    FROM spells
    UNION ALL
    SELECT condition, area, episode_order, risk_end, -1, 0, event::INTEGER
    FROM spells
)

SELECT condition, area, episode_order, period_start, sum(persons) AS persons, sum(events) AS events,
    sum(persons * date_diff('day', day, period_end) + that_day) AS days
FROM changes
JOIN {{ snapshot.calendar }} USING (day)
WHERE period = {{ period }}
GROUP BY ALL

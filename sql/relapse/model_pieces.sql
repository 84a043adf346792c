-- One row for each piece of a spell, with its start on the two clocks of the regression models.
-- The order is fixed so that sums, and so the models' last digits, are the same at every run.
SELECT
    person_id AS person,
    episode_order AS "order",
    date_diff('day', follow_up_start, pieces.risk_start) AS since_entry,
    date_diff('day', spells.risk_start, pieces.risk_start) AS since_spell_began,
    pieces.days,
    pieces.event,
    exposed
FROM {{ cohort.pieces }} AS pieces
JOIN {{ cohort.spells }} AS spells USING (person_id, episode_order)
JOIN {{ cohort.persons }} USING (person_id)
ORDER BY person, since_entry

-- One row for each spell that the study counts. Rates take exposure day by day, from exposed_days
-- and exposed_event. Risks and means take it on the spell's first day, from starts_exposed.
-- Its days leave out any gap in follow-up.
--
-- Most spells are in one piece, and grouping those as well would be the slowest step of a large study.
WITH in_one_piece AS (
    SELECT
        person_id,
        episode_order,
        risk_start,
        days,
        if(exposed, days, 0) AS exposed_days,
        event,
        event AND exposed AS exposed_event,
        exposed AS starts_exposed
    FROM {{ pieces }} AS pieces
    WHERE days = spell_days
),

in_several_pieces AS (
    SELECT
        person_id,
        episode_order,
        min(risk_start) AS risk_start,
        any_value(spell_days) AS days,
        CAST(sum(if(exposed, pieces.days, 0)) AS BIGINT) AS exposed_days,
        bool_or(event) AS event,
        bool_or(pieces.event AND exposed) AS exposed_event,
        arg_min(exposed, pieces.risk_start) AS starts_exposed
    FROM {{ pieces }} AS pieces
    WHERE days < spell_days
    GROUP BY person_id, episode_order
),

spells AS (
    SELECT * FROM in_one_piece
    UNION ALL
    SELECT * FROM in_several_pieces
)

SELECT spells.*, stratum, if(event, date_diff('day', start_date, end_date), NULL) AS episode_length
FROM spells
JOIN {{ snapshot.persons }} USING (person_id)
LEFT JOIN {{ snapshot.episode_order }} USING (person_id, episode_order)

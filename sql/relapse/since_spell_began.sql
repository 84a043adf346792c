-- One row for each order, arm and day of a spell on which anything happened: its events, and the spells
-- that leave the curve after it less those that return. A spell's arm is its exposure on its first day.
WITH pieces AS (
    SELECT
        episode_order,
        starts_exposed AS exposed,
        date_diff('day', spells.risk_start, pieces.risk_start) AS began,
        pieces.days AS length,
        pieces.event
    FROM {{ cohort.pieces }} AS pieces
    JOIN {{ cohort.spells }} AS spells USING (person_id, episode_order)
),

-- Where only exposure changes, one piece leaves as the next one joins.
changes AS (
    SELECT episode_order, exposed, began + length AS days, event, 1 AS change FROM pieces
    UNION ALL
    SELECT episode_order, exposed, began, false, -1 FROM pieces WHERE began > 0
)

SELECT episode_order, exposed, days, count(*) FILTER (event) AS events, CAST(sum(change) AS BIGINT) AS leaving
FROM changes
GROUP BY episode_order, exposed, days
HAVING events > 0 OR leaving <> 0
ORDER BY episode_order, exposed DESC, days

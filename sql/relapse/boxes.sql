-- One row for each order, arm and outcome: days at risk, as a box plot shows them.
-- Whiskers end at percentiles, so that no person stands out.
WITH boxes AS (
    SELECT
        episode_order,
        starts_exposed AS exposed,
        event,
        count(*) AS spells,
        quantile_cont(days, [0.05, 0.25, 0.5, 0.75, 0.95]) AS days
    FROM {{ spells }}
    GROUP BY episode_order, starts_exposed, event
)

SELECT
    episode_order,
    exposed,
    event,
    spells,
    days[1] AS p5,
    days[2] AS p25,
    days[3] AS p50,
    days[4] AS p75,
    days[5] AS p95
FROM boxes
ORDER BY episode_order, exposed DESC, event DESC

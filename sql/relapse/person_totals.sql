-- One row for each person and set of episodes: their events and what was at risk of them, in each arm.
-- That is days for rates, and spells for risks. A set is an order, or has one of the two codes given.
WITH by_order AS NOT MATERIALIZED (
    SELECT
        person_id,
        stratum,
        episode_order AS episode_set,
        CAST(exposed_event AS DOUBLE) AS rate_exposed_events,
        CAST(exposed_days AS DOUBLE) AS rate_exposed_at_risk,
        CAST(event AND NOT exposed_event AS DOUBLE) AS rate_unexposed_events,
        CAST(days - exposed_days AS DOUBLE) AS rate_unexposed_at_risk,
        CAST(event AND starts_exposed AS DOUBLE) AS risk_exposed_events,
        CAST(starts_exposed AS DOUBLE) AS risk_exposed_at_risk,
        CAST(event AND NOT starts_exposed AS DOUBLE) AS risk_unexposed_events,
        CAST(NOT starts_exposed AS DOUBLE) AS risk_unexposed_at_risk
    FROM {{ spells }}
)

SELECT * FROM by_order

UNION ALL

SELECT person_id, stratum, {{ codes.relapses }}, sum(COLUMNS('^(rate|risk)_'))
FROM by_order
WHERE episode_set > 0
GROUP BY person_id, stratum

UNION ALL

SELECT person_id, stratum, {{ codes.all }}, sum(COLUMNS('^(rate|risk)_'))
FROM by_order
GROUP BY person_id, stratum

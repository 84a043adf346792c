-- One row for each person and set of episodes: an order, -1 for relapses or -2 for all. The four totals for
-- rates, and for risks, are exposed events, exposed at risk, unexposed events and unexposed at risk.
{% set totals = ["rate_0", "rate_1", "rate_2", "rate_3", "risk_0", "risk_1", "risk_2", "risk_3"] %}
WITH by_order AS NOT MATERIALIZED (
    SELECT
        person,
        stratum,
        episode_order AS episode_set,
        CAST(exposed_event AS DOUBLE) AS rate_0,
        CAST(exposed_days AS DOUBLE) AS rate_1,
        CAST(event AND NOT exposed_event AS DOUBLE) AS rate_2,
        CAST(days - exposed_days AS DOUBLE) AS rate_3,
        CAST(event AND starts_exposed AS DOUBLE) AS risk_0,
        CAST(starts_exposed AS DOUBLE) AS risk_1,
        CAST(event AND NOT starts_exposed AS DOUBLE) AS risk_2,
        CAST(NOT starts_exposed AS DOUBLE) AS risk_3
    FROM study_spells
)

SELECT * FROM by_order
{% for episode_set, lowest_order in [(-1, 1), (-2, 0)] %}
UNION ALL
SELECT person, stratum, {{ episode_set }} {% for total in totals %}, sum({{ total | name }}){% endfor %}

FROM by_order
WHERE episode_set >= {{ lowest_order }}
GROUP BY person, stratum
{% endfor %}

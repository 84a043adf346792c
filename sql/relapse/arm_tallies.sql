-- One row for each set of episodes and stratum: persons' totals added up, and the sums of their
-- products, from which robust variances follow.
SELECT
    CASE episode_set
        WHEN {{ codes.all }} THEN 'all'
        WHEN {{ codes.relapses }} THEN 'relapses'
        ELSE CAST(episode_set AS VARCHAR)
    END AS episodes,
    stratum,
    {% for total in totals %}
    sum({{ total | name }}) AS {{ total | name }},
    {% endfor %}
    {% for product, (one, other) in products.items() %}
    sum({{ one | name }} * {{ other | name }}) AS {{ product | name }},
    {% endfor %}
    sum(least(rate_exposed_at_risk, 1)) AS rate_exposed_persons,
    sum(least(rate_unexposed_at_risk, 1)) AS rate_unexposed_persons,
    sum(least(risk_exposed_at_risk, 1)) AS risk_exposed_persons,
    sum(least(risk_unexposed_at_risk, 1)) AS risk_unexposed_persons,
    sum(least(rate_exposed_events + rate_unexposed_events, 1)) AS persons_with_event,
    count(*) AS persons
FROM {{ person_totals }}
GROUP BY episode_set, stratum

-- For each set of episodes and stratum: persons' totals added up, and the sums of their products,
-- from which robust variances follow.
SELECT
    CASE episode_set WHEN -2 THEN 'all' WHEN -1 THEN 'relapses' ELSE CAST(episode_set AS VARCHAR) END AS episodes,
    stratum,
    {% for basis in ["rate", "risk"] %}
    {% for i in range(4) %}
    sum({{ (basis ~ "_" ~ i) | name }}) AS {{ (basis ~ "_" ~ i) | name }},
    {% for j in range(i, 4) %}
    sum({{ (basis ~ "_" ~ i) | name }} * {{ (basis ~ "_" ~ j) | name }}) AS {{ (basis ~ "_" ~ i ~ j) | name }},
    {% endfor %}
    {% endfor %}
    sum(least({{ (basis ~ "_1") | name }}, 1)) AS {{ (basis ~ "_exposed_persons") | name }},
    sum(least({{ (basis ~ "_3") | name }}, 1)) AS {{ (basis ~ "_unexposed_persons") | name }},
    {% endfor %}
    sum(least(rate_0 + rate_2, 1)) AS persons_with_event,
    count(*) AS persons
FROM ({% include "relapse/person_totals.sql" %})
GROUP BY episode_set, stratum

-- For each set of episodes, stratum and arm: the count, sum and sum of squares of each quantity that has a mean.
{% set quantities = {
    "time_at_risk": "days",
    "episode_length": "episode_length",
    "log_time_at_risk": "ln(days)",
    "log_episode_length": "ln(1 + episode_length)",
} %}
WITH by_order AS (
    SELECT
        {% for quantity, value in quantities.items() if study.log_means or "log" not in quantity %}
        count({{ value | sql }}) AS {{ (quantity ~ "_count") | name }},
        sum({{ value | sql }}) AS {{ (quantity ~ "_total") | name }},
        sum(CAST({{ value | sql }} AS DOUBLE) * {{ value | sql }}) AS {{ (quantity ~ "_squares") | name }},
        {% endfor %}
        episode_order,
        stratum,
        starts_exposed AS exposed
    FROM study_spells
    GROUP BY episode_order, stratum, starts_exposed
)

SELECT
    * EXCLUDE (episode_order),
    unnest([CAST(episode_order AS VARCHAR), 'all'] || if(episode_order > 0, ['relapses'], [])) AS episodes
FROM by_order

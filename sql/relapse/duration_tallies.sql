-- One row for each order, stratum and arm, and again for each set that the order is in: the count,
-- sum and sum of squares of each duration.
{% set durations = ["time_at_risk", "episode_length"] %}
{% set logarithms = ["log_time_at_risk", "log_episode_length"] if log_means else [] %}
WITH durations AS (
    SELECT
        episode_order,
        stratum,
        starts_exposed AS exposed,
        days AS time_at_risk,
        episode_length,
        ln(days) AS log_time_at_risk,
        ln(1 + episode_length) AS log_episode_length
    FROM {{ spells }}
),

by_order AS (
    SELECT
        {% for quantity in durations + logarithms %}
        count({{ quantity | name }}) AS {{ (quantity ~ "_count") | name }},
        sum({{ quantity | name }}) AS {{ (quantity ~ "_total") | name }},
        sum(CAST({{ quantity | name }} AS DOUBLE) * {{ quantity | name }}) AS {{ (quantity ~ "_squares") | name }},
        {% endfor %}
        episode_order,
        stratum,
        exposed
    FROM durations
    GROUP BY episode_order, stratum, exposed
)

SELECT
    * EXCLUDE (episode_order),
    unnest([CAST(episode_order AS VARCHAR), 'all'] || if(episode_order > 0, ['relapses'], [])) AS episodes
FROM by_order

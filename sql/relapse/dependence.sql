-- For each set of episodes, the correlations within a person's history. Only spells that ended in an episode
-- take part, since a censored one says only how long the follow-up was. A pair goes by the later one's order.
WITH completed AS NOT MATERIALIZED (
    SELECT person, episode_order, days, episode_length FROM study_spells WHERE event
),

pairs AS (
    SELECT
        this.episode_order,
        this.days,
        this.episode_length,
        previous.days AS previous_days,
        previous.episode_length AS previous_length
    FROM completed AS this
    LEFT JOIN completed AS previous ON previous.person = this.person AND previous.episode_order + 1 = this.episode_order
)

SELECT
    CASE
        WHEN grouping(episode_order) = 0 THEN CAST(episode_order AS VARCHAR)
        WHEN grouping(episode_order > 0) = 1 THEN 'all'
        ELSE if(episode_order > 0, 'relapses', 'first')
    END AS episodes,
    {% for name, x, y in [
        ("successive_times_at_risk", "previous_days", "days"),
        ("successive_lengths", "previous_length", "episode_length"),
        ("time_at_risk_and_length", "days", "episode_length"),
    ] %}
    corr({{ x | name }}, {{ y | name }}) AS {{ name | name }},
    count({{ x | name }} + {{ y | name }}) AS {{ (name ~ "_pairs") | name }},
    {% endfor %}
FROM pairs
GROUP BY GROUPING SETS ((episode_order), (episode_order > 0), ())

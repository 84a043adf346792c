-- One row for each set of episodes: the correlations within a person's history. A pair goes by its
-- later spell's order. Only spells that ended in an episode take part, since a censored one says
-- only how long the follow-up was.
WITH completed AS NOT MATERIALIZED (
    SELECT person_id, episode_order, days, episode_length FROM {{ spells }} WHERE event
),

pairs AS (
    SELECT
        this.episode_order,
        this.days,
        this.episode_length,
        previous.days AS previous_days,
        previous.episode_length AS previous_length
    FROM completed AS this
    LEFT JOIN completed AS previous
        ON previous.person_id = this.person_id AND previous.episode_order + 1 = this.episode_order
)

SELECT
    CASE
        WHEN grouping(episode_order) = 0 THEN CAST(episode_order AS VARCHAR)
        WHEN grouping(episode_order > 0) = 1 THEN 'all'
        ELSE if(episode_order > 0, 'relapses', 'first')
    END AS episodes,
    corr(previous_days, days) AS successive_times_at_risk,
    count(previous_days + days) AS successive_times_at_risk_pairs,
    corr(previous_length, episode_length) AS successive_lengths,
    count(previous_length + episode_length) AS successive_lengths_pairs,
    corr(days, episode_length) AS time_at_risk_and_length,
    count(days + episode_length) AS time_at_risk_and_length_pairs
FROM pairs
GROUP BY GROUPING SETS ((episode_order), (episode_order > 0), ())

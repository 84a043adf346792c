-- One row for each condition and episode order: incidence density is events for each day at risk,
-- and cumulative incidence the share of spells that ended in an episode.
WITH totals AS (
    SELECT
        condition,
        episode_order,
        count(DISTINCT person_id) AS spells,
        count(CASE WHEN event THEN 1 END) AS events,
        CAST(sum(days) AS BIGINT) AS days,
        avg(CASE WHEN event THEN date_diff('day', start_date, end_date) END) AS mean_episode_days
    FROM time_at_risk
    LEFT JOIN episode_order USING (person_id, condition, episode_order)
    GROUP BY condition, episode_order
)

SELECT
    condition,
    episode_order,
    spells,
    events,
    days,
    events / days AS incidence_density,
    events / spells AS cumulative_incidence,
    days / spells AS mean_days_at_risk,
    mean_episode_days
FROM totals

-- For the person_time baseline: each series' episodes and days at risk, by episode order. The stratum '' is all orders.
CREATE OR REPLACE TEMP TABLE risk_by_period AS
WITH spells AS (
    SELECT time_at_risk.condition, persons.area, episode_order, risk_start, risk_end, time_at_risk.event
    FROM (SELECT condition, person_id, episode_order, risk_start, risk_end, event FROM time_at_risk) AS time_at_risk
    JOIN (SELECT person_id, nullif(area, 'all') AS area FROM persons) AS persons USING (person_id)
    WHERE condition IN (SELECT unnest({{ conditions }})) AND risk_end >= (SELECT min(period_start) FROM monitor_periods)
),

-- Joining spells to their periods would take a row for each pair. Count who comes and goes instead:
-- a spell adds a person from the day after its start, and takes one away after its last day.
changes AS (
    SELECT condition, area, episode_order, greatest(risk_start + 1, (SELECT min(period_start) FROM monitor_periods)) AS day,
        1 AS persons, 1 AS that_day, 0 AS events
    FROM spells
    UNION ALL
    SELECT condition, area, episode_order, risk_end, -1, 0, event::INTEGER FROM spells
),

by_area AS (
    SELECT condition, area, episode_order, period_start, sum(persons) AS persons, sum(events) AS events,
        sum(persons * date_diff('day', day, period_end) + that_day) AS days
    FROM changes
    JOIN calendar USING (day)
    WHERE period = {{ period }}
    GROUP BY ALL
),

-- Persons who never name an area give the total alone.
by_series AS (
    SELECT * REPLACE (coalesce(area, 'unknown') AS area) FROM by_area
    WHERE condition IN (SELECT condition FROM by_area WHERE area IS NOT NULL)
    UNION ALL
    SELECT condition, 'all', episode_order, period_start, sum(persons), sum(events), sum(days) FROM by_area GROUP BY ALL
)

SELECT condition, area, episode_order, period_start, coalesce(events, 0) AS events,
    coalesce(days, 0) + (date_diff('day', period_start, period_end) + 1) * coalesce(sum(persons) OVER earlier, 0) AS days
FROM (SELECT DISTINCT condition, area, episode_order FROM by_series)
CROSS JOIN monitor_periods
LEFT JOIN by_series USING (condition, area, episode_order, period_start)
WINDOW earlier AS (
    PARTITION BY condition, area, episode_order ORDER BY period_start ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
);

CREATE OR REPLACE TEMP TABLE monitor_counts AS
SELECT condition, area, {{ period }} AS period, period_start, sum(events)::BIGINT AS observed, 0 AS areas_unknown
FROM risk_by_period
GROUP BY condition, area, period_start;

CREATE OR REPLACE TEMP VIEW stratum_sizes AS
SELECT condition, area, period_start, episode_order::VARCHAR AS stratum, true AS used, days AS size
FROM risk_by_period
WHERE days > 0
UNION ALL
SELECT condition, area, period_start, '', false, sum(days) FROM risk_by_period WHERE days > 0 GROUP BY ALL;

CREATE OR REPLACE TEMP TABLE stratum_events AS
SELECT condition, area, period_start, episode_order::VARCHAR AS stratum, events FROM risk_by_period WHERE events > 0
UNION ALL
SELECT condition, area, period_start, '', observed FROM monitor_counts WHERE observed > 0

-- One row for each episode of a person and condition, after merging records that overlap or lie
-- within gap_days of each other. Order 0 is the first episode and order j the j-th relapse.
-- end_date is NULL while the episode is not over.
WITH records AS (
    SELECT
        person_id,
        condition,
        start_date,
        coalesce(end_date, DATE '9999-12-31') AS end_date,
        coalesce(gap_days, 0) AS gap_days
    FROM episodes
    LEFT JOIN condition_settings USING (condition)
),

-- The latest end so far, not the previous record's: a short record may lie inside a long one.
with_latest_end AS (
    SELECT
        person_id,
        condition,
        start_date,
        end_date,
        gap_days,
        max(end_date) OVER (
            PARTITION BY person_id, condition ORDER BY start_date
            ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING
        ) AS latest_end
    FROM records
),

numbered AS (
    SELECT
        person_id,
        condition,
        start_date,
        end_date,
        count(CASE WHEN date_diff('day', latest_end, start_date) > gap_days THEN 1 END) OVER (
            PARTITION BY person_id, condition ORDER BY start_date
            ROWS UNBOUNDED PRECEDING
        ) AS episode_order
    FROM with_latest_end
)

SELECT
    person_id,
    condition,
    episode_order,
    min(start_date) AS start_date,
    nullif(max(end_date), DATE '9999-12-31') AS end_date
FROM numbered
GROUP BY person_id, condition, episode_order

-- One row for each episode of a person and condition, after merging records that overlap or lie
-- within gap_days of each other. Order 0 is the first episode and order j the j-th relapse.
-- end_date is NULL while the episode is not over, and next_start until there is another.
WITH records AS (
    SELECT
        person_id,
        condition,
        start_date,
        coalesce(end_date, DATE '9999-12-31') AS end_date,
        coalesce(condition_settings.gap_days, 0) AS gap_days
    FROM episodes
    LEFT JOIN condition_settings USING (condition)
),

-- The latest end so far, not the record's own: a short record may lie inside a long one.
in_sequence AS (
    SELECT
        person_id,
        condition,
        gap_days,
        first_value(start_date) OVER so_far AS first_start,
        max(end_date) OVER so_far AS latest_end,
        lead(start_date) OVER (PARTITION BY person_id, condition ORDER BY start_date) AS next_start
    FROM records
    WINDOW so_far AS (PARTITION BY person_id, condition ORDER BY start_date ROWS UNBOUNDED PRECEDING)
),

-- Each episode has one last record: the one that no other follows within the gap.
last_records AS (
    SELECT person_id, condition, first_start, latest_end, next_start
    FROM in_sequence
    WHERE next_start IS NULL OR date_diff('day', latest_end, next_start) > gap_days
)

SELECT
    person_id,
    condition,
    row_number() OVER history - 1 AS episode_order,
    coalesce(lag(next_start) OVER history, first_start) AS start_date,
    nullif(latest_end, DATE '9999-12-31') AS end_date,
    next_start
FROM last_records
WINDOW history AS (PARTITION BY person_id, condition ORDER BY latest_end)

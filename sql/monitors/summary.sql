-- One row: what the bulletin should know about an assessment.
WITH of_verdicts AS (
    SELECT
        coalesce(bool_or(is_supplied), false) AS any_supplied,
        coalesce(bool_and(is_supplied) FILTER (WHERE baseline_mean IS NOT NULL), false) AS all_supplied
    FROM {{ verdicts }}
),

short AS (
    SELECT DISTINCT condition, area FROM {{ verdicts }} WHERE reason_code = {{ short_history }}
),

held_back AS (
    SELECT DISTINCT condition, area FROM {{ signals }} WHERE reason_code = {{ held_back }}
),

partial AS (
    SELECT DISTINCT condition
    FROM {{ verdicts }}
    WHERE area = 'all' AND period_start = {{ last }} AND level <> 'not_assessed' AND areas_unknown > 0
)

SELECT any_supplied, all_supplied,
    (SELECT count(*) FROM short) AS short_series,
    (SELECT count(*) FROM held_back) AS held_back_series,
    (SELECT coalesce(list(condition ORDER BY condition), []) FROM partial) AS partial_totals
FROM of_verdicts

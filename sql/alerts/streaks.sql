-- One row for each run of periods in which a series signalled tonight.
-- A quiet period breaks a streak, and so does one that tonight did not look at. One that could not be assessed does not.
WITH neighbours AS (
    SELECT *, period_start - 1 IS DISTINCT FROM lag(period_end) OVER so_far AS follows_a_gap
    FROM {{ grades }}
    SEMI JOIN {{ evidence }} USING (monitor, condition, area)
    WINDOW so_far AS (PARTITION BY monitor, condition, area ORDER BY period_start)
),

-- A stretch is periods in a row that tonight looked at. Late reports give a series more than one.
stretches AS (
    SELECT *, max(period_start) FILTER (follows_a_gap) OVER so_far AS assessed_from
    FROM neighbours
    WINDOW so_far AS (PARTITION BY monitor, condition, area ORDER BY period_start)
),

signalling_periods AS (
    SELECT
        *,
        max(period_end) OVER stretch AS assessed_until,
        max(period_end) FILTER (grade = 0) OVER (stretch ORDER BY period_start) AS quiet_until
    FROM stretches
    WINDOW stretch AS (PARTITION BY monitor, condition, area, assessed_from)
    QUALIFY grade > 0
)

SELECT
    monitor, condition, area, period, assessed_from, assessed_until, quiet_until,
    min(period_start) AS first_period,
    max(period_start) AS last_period,
    max(period_end) AS last_day,
    max(grade) AS grade,
    max(recurrence_days) AS recurrence_days,
    arg_max(evidence, period_start) AS latest,
    max(observed) AS peak,
    -- To a rule, only a new case is news.
    min(period_start) FILTER (gained > 0 AND NOT is_by_rule_alone) AS first_gain,
    max(period_start) FILTER (gained > 0 AND NOT is_by_rule_alone) AS last_gain,
    if(bool_or(has_new_case), NULL, max(moved_from)) AS moved_from,
    bool_or(has_jumped) AS has_jumped,
    bool_or(has_new_case) AS has_new_case,
    bool_or(has_new_case AND NOT was_told_tonight) AS has_untold_case
FROM signalling_periods
JOIN {{ evidence }} AS evidence USING (monitor, condition, area, period_start)
GROUP BY ALL

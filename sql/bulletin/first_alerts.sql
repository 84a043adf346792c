-- The first alerts of each section of a bulletin on these monitors, in the order of reading.
-- Each condition's strongest alert goes first, so that one wide outbreak does not crowd out another.
WITH ranked AS (
    SELECT
        *,
        list_contains(methods, 'rule') AS is_by_rule,
        row_number() OVER (
            PARTITION BY section, condition, level
            ORDER BY acknowledged_by IS NOT NULL, NOT is_by_rule, NOT is_news, recurrence_days DESC, alert_id
        ) = 1 AS leads_its_condition
    FROM {{ reported_alerts }}
    WHERE list_contains({{ monitors }}::VARCHAR[], monitor)
),

in_order AS (
    SELECT
        *,
        row_number() OVER (
            PARTITION BY section
            ORDER BY acknowledged_by IS NOT NULL, level, NOT leads_its_condition, NOT is_by_rule, NOT is_news,
                has_passed, recurrence_days DESC, alert_id
        ) AS place
    FROM ranked
)

SELECT * EXCLUDE (is_by_rule, leads_its_condition, place)
FROM in_order
WHERE place <= if(section = 'open', {{ most_open }}, {{ most_others }})
ORDER BY section, place

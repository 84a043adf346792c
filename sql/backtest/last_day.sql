-- The last day that the records of some conditions cover. A line list covers what its feed does.
WITH feeds AS (
    SELECT DISTINCT 'cases' AS kind, feed FROM cases WHERE list_contains({{ conditions }}, condition)
    UNION ALL
    SELECT DISTINCT 'episodes', feed FROM episodes WHERE list_contains({{ conditions }}, condition)
    UNION ALL
    SELECT DISTINCT 'counts', feed FROM counts WHERE list_contains({{ conditions }}, condition)
),

ends AS (
    SELECT last_day FROM feed_spans JOIN feeds USING (kind, feed)
    UNION ALL
    SELECT period_end FROM counts WHERE list_contains({{ conditions }}, condition)
)

SELECT max(last_day) FROM ends

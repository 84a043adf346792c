-- One row for each feed in which the load replaced a row: how many ids the two share; in how many the new row is
-- unlike the old; and in how many of those it is a stranger, whom no ordinary correction would explain.
{% set date = traits.date | name %}
WITH compared AS (
    -- A blank neither agrees nor differs.
    SELECT old.feed,
        [{% for field in traits.fields %} old.{{ field | name }} = new.{{ field | name }}, {% endfor %}] AS agreements,
        len(list_filter(agreements, lambda agrees: agrees)) AS agreeing,
        len(list_filter(agreements, lambda agrees: NOT agrees)) AS differing,
        old.area <> new.area AS has_moved,
        abs(old.{{ date }} - new.{{ date }}) AS days_apart
    FROM (FROM {{ history }} WHERE replaced_by = {{ load_id }}) AS old
    JOIN (FROM {{ stored }} WHERE load_id = {{ load_id }}) AS new USING ({{ key | map("name") | join(", ") | sql }})
),

judged AS (
    SELECT feed,
        days_apart > {{ traits.far_days }} OR (days_apart > 0 AND differing >= 2) AS is_stranger,
        is_stranger OR has_moved OR differing >= 2 OR (differing = 1 AND agreeing < 3) AS is_unlike
    FROM compared
),

replaced AS (
    SELECT feed, count(*) AS replaced, count(*) FILTER (is_unlike) AS unlike, count(*) FILTER (is_stranger) AS strangers
    FROM judged
    GROUP BY feed
),

unchanged AS (
    SELECT feed, count(*) AS unchanged
    FROM {{ rows }}
    WHERE load_id < {{ load_id }}
    GROUP BY feed
)

SELECT feed, replaced + coalesce(unchanged, 0) AS shared, unlike, strangers
FROM replaced
LEFT JOIN unchanged USING (feed)
ORDER BY feed

-- One row for each other feed, where it or the load's is the unnamed one: its cases without an id on the days of the
-- load's new ones, and how many of them the load repeats in every column.
{% set values = columns | map("name") | join(", ") | sql %}
WITH new AS (
    SELECT hash({{ values }}) AS content, min(onset_date) AS day, count(*) AS copies
    FROM {{ stored }}
    WHERE load_id = {{ load_id }} AND case_id IS NULL
    GROUP BY content
),

old AS (
    SELECT feed, hash({{ values }}) AS content, count(*) AS copies
    FROM {{ stored }}
    WHERE case_id IS NULL AND feed <> {{ feed }} AND {{ unnamed }} IN (feed, {{ feed }})
        AND onset_date IN (SELECT day FROM new)
        AND condition IN (SELECT condition FROM {{ stored }} WHERE load_id = {{ load_id }})
    GROUP BY feed, content
)

SELECT feed, sum(old.copies) AS cases, sum(least(old.copies, coalesce(new.copies, 0))) AS repeated
FROM old
LEFT JOIN new USING (content)
GROUP BY feed
ORDER BY feed

-- One row for each good entry whose key has one of these hashes: whether an earlier entry has the same key,
-- and a row with that key that differs from it, if there is one.
{% set key_columns = key | map("name") | join(", ") | sql %}
WITH suspects AS (
    -- With the 0, a list of one column is still a row, in which blanks are equal.
    SELECT _entry, _row,
        ({{ key_columns }}, 0) AS key,
        ({{ columns | map("name") | join(", ") | sql }}, 0) AS content,
        concat_ws(', ', {{ key_columns }}) AS shown
    FROM {{ values }}
    WHERE hash({{ key_columns }}) IN (FROM {{ hashes }})
        AND _entry NOT IN (SELECT _entry FROM {{ faults }})
    {% if "case_id" in key %}
        AND case_id IS NOT NULL
    {% endif %}
),

compared AS (
    SELECT *,
        min(_entry) OVER (PARTITION BY key, content) AS first_copy,
        min(_entry) OVER (PARTITION BY key) AS first_entry
    FROM suspects
)

SELECT _entry, _row, shown,
    _entry > first_entry AS is_later,
    CASE
        WHEN first_copy = first_entry THEN min(_row) FILTER (first_copy > first_entry) OVER (PARTITION BY key)
        ELSE min(_row) OVER (PARTITION BY key)
    END AS other_row
FROM compared

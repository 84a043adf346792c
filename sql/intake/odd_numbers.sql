-- The spellings that are not plainly numbers, and what each means under either decimal mark.
CREATE OR REPLACE TEMP TABLE {{ ("intake_numbers_" ~ field) | name }} AS
WITH odd AS (
    SELECT {{ field | name }} AS spelt, min(_row) AS first_row
    FROM intake_cells
    WHERE {{ field | name }} IS NOT NULL AND (
        NOT coalesce(isfinite(TRY_CAST({{ field | name }} AS DOUBLE)), false)
        {% if point_may_group %}
        OR ({{ field | name }} LIKE '%.___%'
            AND regexp_full_match({{ field | name }}, '\s*[+-]?[1-9]\d{0,2}\.\d{3}\s*'))
        {% endif %}
    )
    GROUP BY 1
),

ungrouped AS (
    SELECT spelt, first_row, coalesce(intake_tidy(spelt), '') AS tidied,
        replace(regexp_replace(tidied, '[\p{Zs}''’](\d{3})\b', '\1', 'g'), '−', '-') AS digits
    FROM odd
),

readings AS (
    SELECT spelt, first_row, lower(tidied) IN {{ missing }} AS missing,
        intake_with_point(digits) AS point, intake_with_comma(digits) AS comma
    FROM ungrouped
)

SELECT spelt, first_row, missing,
    CASE WHEN isfinite(point) THEN point END AS point,
    CASE WHEN isfinite(comma) THEN comma END AS comma
FROM readings;

SELECT
    count(*) AS spellings,
    coalesce(bool_or(comma IS NOT NULL AND point IS NULL), false) AS proves_comma,
    coalesce(bool_or(point IS NOT NULL AND comma IS NULL), false) AS proves_point,
    arg_min(spelt, first_row) FILTER (point <> comma) AS doubtful,
    min(first_row) FILTER (point <> comma) AS doubtful_row,
    coalesce(bool_or(contains(spelt, ',')) FILTER (point <> comma), false) AS doubtful_commas,
    coalesce(bool_or(contains(spelt, '.')) FILTER (point <> comma), false) AS doubtful_points,
    coalesce(bool_and(least(abs(point), abs(comma)) % 1 = 0) FILTER (point <> comma), false) AS whole_either_way
FROM {{ ("intake_numbers_" ~ field) | name }}

-- One row for each spelling that is not plainly a number: what it means under either decimal mark, if anything.
{% from "intake/expressions.sql" import tidy %}
{% set cell = field | name %}
WITH odd AS (
    SELECT {{ cell }} AS spelt, min(_row) AS first_row
    FROM {{ cells }}
    WHERE {{ cell }} IS NOT NULL AND (
        NOT coalesce(isfinite(TRY_CAST({{ cell }} AS DOUBLE)), false)
        {% if point_may_group %}
        OR ({{ cell }} LIKE '%.___%' AND regexp_full_match({{ cell }}, '\s*[+-]?[1-9]\d{0,2}\.\d{3}\s*'))
        {% endif %}
    )
    GROUP BY 1
),

-- Spaces and apostrophes can only stand between thousands.
ungrouped AS (
    SELECT spelt, first_row,
        coalesce({{ tidy("spelt") | sql }}, '') AS tidied,
        replace(regexp_replace(tidied, '[\p{Zs}''’](\d{3})\b', '\1', 'g'), '−', '-') AS digits
    FROM odd
),

readings AS (
    SELECT spelt, first_row,
        lower(tidied) IN {{ missing }} AS missing,
        CASE WHEN regexp_full_match(digits, '[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?')
            THEN TRY_CAST(replace(digits, ',', '') AS DOUBLE)
            ELSE TRY_CAST(digits AS DOUBLE)
        END AS point,
        CASE WHEN regexp_full_match(digits, '[+-]?(\d*|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?([eE][+-]?\d+)?')
            THEN TRY_CAST(replace(replace(digits, '.', ''), ',', '.') AS DOUBLE)
        END AS comma
    FROM ungrouped
)

SELECT spelt, first_row, missing,
    CASE WHEN isfinite(point) THEN point END AS point,
    CASE WHEN isfinite(comma) THEN comma END AS comma
FROM readings

-- One row for each of these columns that has a value: whether any is a number or a masked one, such as <5.
{% from "intake/expressions.sql" import is_blank %}
WITH cells AS (
    SELECT
        unnest({{ positions }}) AS position,
        unnest([{% for position in positions %} c{{ position }}, {% endfor %}]) AS cell
    FROM {{ raw }}
)

SELECT position, bool_or(regexp_full_match(cell, '[\s<>]*[+-]?\d[\d.,\s\p{Z}*]*')) AS has_numbers
FROM cells
WHERE NOT {{ is_blank("cell") | sql }} AND lower(trim(cell)) NOT IN {{ missing }}
GROUP BY position

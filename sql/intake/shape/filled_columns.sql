-- One row for each of these columns that has a value.
{% from "intake/expressions.sql" import is_blank %}
WITH cells AS (
    SELECT
        unnest({{ positions }}) AS position,
        unnest([{% for position in positions %} c{{ position }}, {% endfor %}]) AS cell
    FROM {{ raw }}
)

SELECT position
FROM cells
WHERE NOT {{ is_blank("cell") | sql }} AND lower(trim(cell)) NOT IN {{ missing }}
GROUP BY position

-- One row for each object, with a column of text for each key.
WITH extracted AS (
    SELECT json_extract_string(json, {{ pointers }}) AS cells
    FROM {{ objects }}
)

SELECT
{% for pointer in pointers %}
    nullif(replace(cells[{{ loop.index }}], chr(0), ''), '') AS c{{ loop.index0 }},
{% endfor %}
FROM extracted

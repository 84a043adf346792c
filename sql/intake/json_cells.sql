CREATE OR REPLACE TEMP TABLE intake_raw AS
SELECT
{% for pointer in pointers %}
    nullif(replace(cells[{{ loop.index }}], chr(0), ''), '') AS c{{ loop.index0 }},
{% endfor %}
FROM (SELECT json_extract_string(json, {{ pointers }}) AS cells FROM intake_json);

DROP TABLE intake_json

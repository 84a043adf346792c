-- One row for each thing that is wrong with an entry.
WITH bad_entries AS (
    SELECT *
    FROM {{ judged }}
    WHERE _wrong_width IS NOT NULL
        OR coalesce({% for field in columns %} {{ ("_cause_" ~ field) | name }}, {% endfor %} NULL) IS NOT NULL
),

bad_cells AS (
    SELECT _entry, _row, _wrong_width, unnest(CASE
        -- Where cells are missing or too many, the rest are under the wrong headers.
        WHEN _wrong_width IS NOT NULL THEN [{field: NULL, value: NULL, cause: 'wrong_width'}]
        ELSE [
        {% for field in columns %}
            {field: {{ field }}, value: {{ ("_text_" ~ field) | name }}, cause: {{ ("_cause_" ~ field) | name }}},
        {% endfor %}
        ]
    END, recursive := true)
    FROM bad_entries
)

SELECT _entry, _row, field::VARCHAR AS field, value::VARCHAR AS value, cause,
    _wrong_width AS width,
    NULL::BIGINT AS other_row
FROM bad_cells
WHERE cause IS NOT NULL

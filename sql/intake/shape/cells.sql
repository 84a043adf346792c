-- One row for each entry: its cells under their fields' names, still as text.
-- An entry is a row of the file, or in a wide table one area of a row.
-- Our own columns start with _, as no column of a file can.
SELECT
    rowid + {{ first_row }} AS _row,
{% if areas %}
    (rowid + {{ first_row }}) * {{ areas | length }} + unnest(range({{ areas | length }})) AS _entry,
    unnest({{ areas.keys() | list }}) AS area,
    unnest([{% for position in areas.values() %} c{{ position }}, {% endfor %}]) AS observed,
{% else %}
    rowid + {{ first_row }} AS _entry,
{% endif %}

    -- The row's number of cells, if that is too few or too many.
{% if counts_cells %}
    CASE WHEN c{{ width }}::INTEGER NOT BETWEEN {{ named_width }} AND {{ width }}
        THEN c{{ width }}::INTEGER
    END AS _wrong_width,
{% else %}
    NULL::INTEGER AS _wrong_width,
{% endif %}

{% for field, position in positions.items() %}
    c{{ position }} AS {{ field | name }},
{% endfor %}
{% for field, value in constants.items() %}
    {{ value }} AS {{ field | name }},
{% endfor %}
FROM {{ raw }}

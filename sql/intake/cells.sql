-- The file's cells under their fields' names, still as text. A wide table gives an entry for each area of each row.
{% if areas %}
CREATE OR REPLACE TEMP TABLE intake_long AS
{% else %}
CREATE OR REPLACE TEMP VIEW intake_cells AS
{% endif %}
SELECT
    rowid + {{ offset }} AS _row,
    {% if areas %}
    (rowid + {{ offset }}) * {{ areas | length }} + unnest(range({{ areas | length }})) AS _entry,
    unnest({{ areas.keys() | list }}) AS area,
    unnest([{% for position in areas.values() %} c{{ position }}, {% endfor %}]) AS observed,
    {% else %}
    rowid + {{ offset }} AS _entry,
    {% endif %}
    {% if counted_cells %}
    CASE WHEN c{{ width }}::INTEGER NOT BETWEEN {{ named_width }} AND {{ width }}
        THEN 'has ' || c{{ width }} || ' cells where the header has ' || {{ named_width }}
    END AS _damage,
    {% else %}
    NULL::VARCHAR AS _damage,
    {% endif %}
    {% for name, position in positions.items() %}
    c{{ position }} AS {{ name | name }},
    {% endfor %}
    {% for name, value in constants.items() %}
    {{ value }} AS {{ name | name }},
    {% endfor %}
FROM intake_raw;

{% if areas %}
CREATE OR REPLACE TEMP VIEW intake_cells AS FROM intake_long;
{% endif %}

SELECT count(*) FROM intake_cells

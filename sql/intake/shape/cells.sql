-- One row for each entry: its cells under their fields' names, still as text.
-- An entry is a row of the file, or in a wide table one of a row's counts.
-- Our own columns start with _, as no column of a file can.
{% from "intake/expressions.sql" import is_blank %}
{# A blank count with a flag is 0, or else is withheld. #}
{% macro cell(position) %}
    {% if position in flags %}
    {% set flag = ("c" ~ flags[position].position) | sql %}
    CASE
        WHEN NOT {{ is_blank("c" ~ position) | sql }} OR {{ is_blank(flag) | sql }} THEN c{{ position }}
        WHEN trim({{ flag }}) NOT IN ('-', '–', '—') THEN '*'
        WHEN {{ flags[position].dash_is_zero }} THEN '0'
    END
    {% else %}
    c{{ position }}
    {% endif %}
{% endmacro %}
SELECT
    rowid + {{ first_row }} AS _row,
{% if across %}
    (rowid + {{ first_row }}) * {{ across.columns | length }} + unnest(range({{ across.columns | length }})) AS _entry,
    unnest({{ across.headers }}) AS {{ across.field | name }},
    unnest([{% for column in across.columns %} {{ cell(column.position) | sql }}, {% endfor %}]) AS observed,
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
    {{ cell(position) | sql }} AS {{ field | name }},
{% endfor %}
{% for field, value in constants.items() %}
    {{ value }} AS {{ field | name }},
{% endfor %}
FROM {{ raw }}

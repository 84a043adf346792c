-- One row for each record, with the name of its series: the values of a monitor's `by` columns, joined.
-- The name is blank when none of them is known.
SELECT record.*,
    nullif(concat_ws(' / '
        {% for column in by %}
        {% if not column.table %}
        , 'unknown'
        {% elif column.type == "DOUBLE" %}
        , coalesce(regexp_replace({{ column.table | name }}.{{ column.name | name }}::VARCHAR, '\.0$', ''), 'unknown')
        {% else %}
        , coalesce({{ column.table | name }}.{{ column.name | name }}::VARCHAR, 'unknown')
        {% endif %}
        {% else %}
        , ''
        {% endfor %}
    ), {{ (["unknown"] * by | length) | join(" / ") }}) AS _series
FROM {{ records }} AS record
LEFT JOIN {{ snapshot.areas }} AS place ON place.area = record.area

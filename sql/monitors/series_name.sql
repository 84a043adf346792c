{# The values of a monitor's "by" columns, joined; NULL when none is known. #}
nullif(concat_ws(' / '
    {% for column, home, type in columns %}
    {% if not home %}
    , 'unknown'
    {% elif type == "DOUBLE" %}
    , coalesce(regexp_replace(CAST({{ home | name }}.{{ column | name }} AS VARCHAR), '\.0$', ''), 'unknown')
    {% else %}
    , coalesce(CAST({{ home | name }}.{{ column | name }} AS VARCHAR), 'unknown')
    {% endif %}
    {% else %}
    , ''
    {% endfor %}
), {{ (["unknown"] * columns | length) | join(" / ") }})

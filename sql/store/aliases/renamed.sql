-- One row for each record, with each alias in these columns replaced by the name that it stands for.
-- With `traced`, _written has the names as they are stored, and _is_joined says whether others may share the new ones.
SELECT
    record.* REPLACE (
    {% for column in names %}
        coalesce({{ (column ~ "_names") | name }}.name, record.{{ column | name }}) AS {{ column | name }},
    {% endfor %}
    ),
    {% if traced %}
    [{% for column in names %}record.{{ column | name }}, {% endfor %}] AS _written,
    coalesce({% for column in names %}{{ (column ~ "_names") | name }}.name, {% endfor %}NULL) IS NOT NULL AS _is_joined
    {% endif %}
FROM {{ records }} AS record
{% for column, name_of in names.items() %}
LEFT JOIN (
    SELECT unnest({{ name_of.keys() | list }}) AS alias, unnest({{ name_of.values() | list }}) AS name
) AS {{ (column ~ "_names") | name }} ON {{ (column ~ "_names") | name }}.alias = record.{{ column | name }}
{% endfor %}

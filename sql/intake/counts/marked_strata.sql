-- One row for each entry that is no subtotal. A column in which it is a total is blank, and is not in stratified_by.
{% set in_order = strata | sort(attribute="column") %}
WITH judged AS (
    SELECT *,
    {% for totals in in_order %}
        {% set value = ("coalesce(" ~ (totals.column | name) ~ ", '')") | sql %}
        list_contains({{ totals.of_all }}::VARCHAR[], {{ value }})
        {% if namesakes[totals.column] %}
            OR (condition IN {{ namesakes[totals.column] }} AND lower({{ value }}) = lower(condition))
        {% endif %}
            AS _is_total_{{ loop.index }},
    {% endfor %}
    FROM {{ counts.rows }}
    WHERE true
    {% for totals in strata if totals.of_some %}
        AND coalesce({{ totals.column | name }}, '') NOT IN {{ totals.of_some }}
    {% endfor %}
)

SELECT _entry,
{% for column in counts.columns if column not in counts.strata %}
    {{ column | name }},
{% endfor %}
{% for totals in in_order %}
    CASE WHEN NOT _is_total_{{ loop.index }} THEN {{ totals.column | name }} END AS {{ totals.column | name }},
{% endfor %}
    nullif(concat_ws(',',
    {% for totals in in_order %}
        CASE WHEN NOT _is_total_{{ loop.index }} THEN {{ totals.column }} END,
    {% endfor %}
        NULL
    ), '') AS stratified_by,
    NULL::BOOLEAN AS is_remainder
FROM judged

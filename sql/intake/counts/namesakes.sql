-- One row for each condition that is also a value of this column, with as many cases as its other values together.
{% set is_namesake = ("lower(" ~ (column | name) ~ ") = lower(condition)") | sql %}
SELECT condition
FROM {{ counts.rows }}
GROUP BY condition
HAVING bool_or({{ is_namesake }})
    AND coalesce(sum(observed) FILTER ({{ is_namesake }}), 0) >= 0.9 * coalesce(sum(observed) FILTER (
        {{ is_namesake }} IS NOT TRUE
        {% for totals in strata %}
        AND NOT list_contains({{ totals.of_all + totals.of_some }}::VARCHAR[], coalesce({{ totals.column | name }}, ''))
        {% endfor %}
    ), 0)

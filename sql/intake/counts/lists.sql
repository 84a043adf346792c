{# Lists of columns, for the files beside this one: {{ listed(counts.series) | sql }}. #}

{# Whether two rows agree in these columns. #}
{% macro agree(columns, one, other) %}
true
{% for column in columns %}
    AND {{ one | name }}.{{ column | name }} IS NOT DISTINCT FROM {{ other | name }}.{{ column | name }}
{% endfor %}
{% endmacro %}

{# For GROUP BY and PARTITION BY. #}
{% macro listed(columns) %}
{% for column in columns %}{{ column | name }}{% if not loop.last %}, {% endif %}{% else %}NULL::INTEGER{% endfor %}
{% endmacro %}

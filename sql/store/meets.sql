{# An expression: whether a cell meets a criterion. `sign` is one of the six that the parser knows. #}
{% macro folded(text) %}lower(nfc_normalize(nullif(trim(CAST({{ text }} AS VARCHAR)), ''))){% endmacro %}
(
{% if compared_as == "text" %}
    {{ folded(cell) | sql }}
{% else %}
    TRY_CAST({{ cell }} AS {{ ("DATE" if compared_as == "date" else "DOUBLE") | sql }})
{% endif %}
{% if sign in ("=", "!=") %}
    {{ ("IN" if sign == "=" else "NOT IN") | sql }} (
        {% for value in values %}{{ (folded(value) | sql) if compared_as == "text" else value }}, {% endfor %}
    )
{% else %}
    {{ sign | sql }} {{ values[0] }}
{% endif %}
)

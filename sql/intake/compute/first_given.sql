{# An expression: the first alternative that is not missing, or its label. The last stands whatever it is. #}
CASE
{% for alternative in alternatives %}
    {% set text = ("CAST(" ~ alternative ~ " AS VARCHAR)") | sql %}
    {% if loop.last and not labels %}
    WHEN true
    {% elif any_case %}
    WHEN NOT list_contains({{ missing }}, lower({{ text }}))
    {% else %}
    WHEN NOT list_contains({{ missing }}, {{ text }})
    {% endif %}
        THEN {{ labels[loop.index0] if labels else text }}
{% endfor %}
END

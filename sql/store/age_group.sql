{# An expression: the label of an age's band. The oldest band is tried first. #}
CASE
    {% for first_age, label in labels.items() | reverse %}
    WHEN ({{ age }}) >= {{ first_age }} THEN {{ label }}
    {% endfor %}
END

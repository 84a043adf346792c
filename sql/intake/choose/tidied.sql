{# An expression: a cell without its outer spaces. #}
{% from "intake/expressions.sql" import tidy %}
({{ tidy(cell) | sql }})

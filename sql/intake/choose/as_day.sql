{# An expression: the day that a cell spells. #}
{% from "intake/expressions.sql" import date_spelling %}
(SELECT day FROM {{ meanings }} WHERE spelt = {{ date_spelling([column]) | sql }})

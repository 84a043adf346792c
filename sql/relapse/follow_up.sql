{# Expressions on a row of persons. `day` is SQL, and `start` a date or none. #}

{# The gap in follow-up that holds this day, or NULL. No column of a user's starts with "_", so none hides _gap. #}
{% macro gap_on(day) -%}
list_filter(follow_up_gaps, lambda _gap: {{ day | sql }} > _gap.left_on AND {{ day | sql }} <= _gap.returned_on)[1]
{%- endmacro %}

{# The eve of the first day followed within the study, since time at risk begins after entry. #}
{% macro entry_date(start) -%}
{% set first_day %}CAST({{ start }} AS DATE){% endset %}
greatest(follow_up_start, {{ first_day | sql }} - 1, {{ gap_on(first_day) | sql }}.returned_on)
{%- endmacro %}

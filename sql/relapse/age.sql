{# An expression: a person's age in completed years at entry, or on the study's first day if that is later. #}
{% from "relapse/follow_up.sql" import entry_date %}
date_sub('year', birth_date, greatest({{ entry_date(start) | sql }}, CAST({{ start }} AS DATE)))

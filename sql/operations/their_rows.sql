SELECT count(*) AS rows, list(DISTINCT person_id) AS person_ids,
    {% if kind == "cases" %}list(DISTINCT case_id){% else %}[]{% endif %} AS case_ids
FROM (FROM main.{{ kind | name }} UNION ALL BY NAME FROM replaced.{{ kind | name }}) AS held
WHERE {% include "operations/is_theirs.sql" %}

INSERT INTO rewritten.{{ schema | name }}.{{ kind | name }}
{% if kind == "alert_log" %}
SELECT * REPLACE (if(list_contains({{ entry_ids }}::INTEGER[], entry_id), '(erased)', note) AS note)
{% else %}
SELECT *
{% endif %}
FROM {{ database | name }}.{{ schema | name }}.{{ kind | name }} AS held
{% if personal %}
WHERE NOT ({% include "operations/is_theirs.sql" %})
{% endif %}

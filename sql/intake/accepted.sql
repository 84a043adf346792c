-- The good entries, each once. A view spares a large file a second copy in memory.
CREATE OR REPLACE TEMP {{ ("TABLE" if lasting else "VIEW") | sql }} {{ relation | name }} AS
SELECT _entry,
{% for column in columns %}
    {{ column | name }},
{% endfor %}
{% for column, value in implied.items() %}
    {{ value | sql }} AS {{ column | name }},
{% endfor %}
FROM intake_typed
{% if has_exclusions %}
WHERE _entry NOT IN (SELECT _entry FROM intake_faults UNION ALL SELECT _entry FROM intake_repeats)
{% endif %}

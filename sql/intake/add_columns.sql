{% for column in columns %}
ALTER TABLE {{ kind | name }} ADD COLUMN {{ column | name }} VARCHAR;
ALTER TABLE replaced.{{ kind | name }} ADD COLUMN {{ column | name }} VARCHAR;
{% endfor %}

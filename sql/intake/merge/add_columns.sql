-- Adds a file's other columns to a table of records, and to its history.
{% for column in columns %}
ALTER TABLE {{ stored }} ADD COLUMN {{ column | name }} VARCHAR;
ALTER TABLE {{ history }} ADD COLUMN {{ column | name }} VARCHAR;
{% endfor %}

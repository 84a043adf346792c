-- One row for each of a file's records as it is stored: those that its load brought, and those that were there.
FROM {{ stored }} WHERE load_id = {{ load_id }}
{% if some_are_unchanged %}
UNION ALL
FROM {{ stored }} WHERE rowid IN (SELECT stored FROM {{ matches }} WHERE changed = '')
{% endif %}

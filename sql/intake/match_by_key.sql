-- Each entry that has a stored row with its key, and the columns in which the two differ.
INSERT INTO intake_matches
SELECT new._entry, old.rowid, concat_ws(',',
{% for column in stored_columns %}
    {% if column in columns %}
    CASE WHEN new.{{ column | name }} IS DISTINCT FROM old.{{ column | name }} THEN {{ column }} END,
    {% else %}
    CASE WHEN old.{{ column | name }} IS NOT NULL THEN {{ column }} END,
    {% endif %}
{% endfor %}
    NULL)
FROM {{ relation | name }} AS new
JOIN {{ kind | name }} AS old ON true
{% for column in key %}
    {% if column not in columns %}
    AND old.{{ column | name }} IS NULL
    {% elif column in required or column == "case_id" %}
    AND new.{{ column | name }} = old.{{ column | name }}
    {% else %}
    AND new.{{ column | name }} IS NOT DISTINCT FROM old.{{ column | name }}
    {% endif %}
{% endfor %}

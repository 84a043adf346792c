-- One row for each entry that has a stored row with its key: that row, and the columns in which the two differ.
SELECT new._entry, old.rowid AS stored, concat_ws(',',
{% for column in stored_columns %}
    {% if column in columns %}
    CASE WHEN new.{{ column | name }} IS DISTINCT FROM old.{{ column | name }} THEN {{ column }} END,
    {% else %}
    CASE WHEN old.{{ column | name }} IS NOT NULL THEN {{ column }} END,
    {% endif %}
{% endfor %}
    NULL
) AS changed
FROM {{ entries }} AS new
JOIN {{ stored }} AS old ON true
{% for column in key %}
    {% if column not in columns %}
    AND old.{{ column | name }} IS NULL
    {% elif column in blank_never_matches %}
    AND new.{{ column | name }} = old.{{ column | name }}
    {% else %}
    AND new.{{ column | name }} IS NOT DISTINCT FROM old.{{ column | name }}
    {% endif %}
{% endfor %}

-- One row for each entry, not yet matched, that its feed stored before it had a prefix: that row, whose id now changes.
SELECT new._entry, old.rowid AS stored, {{ id }} AS changed
FROM {{ entries }} AS new
JOIN {{ stored }} AS old ON new.{{ id | name }} = {{ prefix }} || old.{{ id | name }}
{% for column in key if column != id %}
    AND new.{{ column | name }} = old.{{ column | name }}
{% endfor %}
WHERE old.feed = {{ feed }}
    AND NOT starts_with(old.{{ id | name }}, {{ prefix }})
    AND new._entry NOT IN (SELECT _entry FROM {{ matches }})

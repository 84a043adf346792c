SELECT loads.* EXCLUDE (receipt), undoing.load_id AS undone_by
FROM loads
LEFT JOIN loads AS undoing ON undoing.undoes = loads.load_id
{% if load_id is defined %}
WHERE loads.load_id = {{ load_id }}
{% endif %}
ORDER BY loads.load_id

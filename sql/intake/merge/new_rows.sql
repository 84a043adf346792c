-- One row for each entry that is new or corrects a stored row, as it is to be stored.
SELECT * EXCLUDE (_entry), {{ feed }} AS feed, {{ load_id }} AS load_id
FROM {{ entries }}
{% if some_are_unchanged %}
WHERE _entry NOT IN (SELECT _entry FROM {{ matches }} WHERE changed = '')
{% endif %}

-- One row for each row that a load replaced or withdrew, as it is to be stored again.
SELECT * EXCLUDE (replaced_by, replaced_at) REPLACE ({{ load_id }} AS load_id)
FROM {{ history }}
WHERE replaced_by = {{ undone }}

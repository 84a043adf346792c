-- One row for each record that a load added or corrected.
SELECT * FROM {{ stored }} WHERE load_id = {{ load_id }}

-- No rows, in the columns of a signal that belongs to no run yet.
SELECT * EXCLUDE (run_id) FROM {{ signals }} LIMIT 0

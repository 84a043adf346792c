-- One row, if a count is negative.
SELECT true FROM {{ counts.rows }} WHERE observed < 0 LIMIT 1

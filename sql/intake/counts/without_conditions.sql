-- One row for each entry, but for those of these conditions.
FROM {{ counts.rows }} WHERE lower(condition) NOT IN {{ conditions }}

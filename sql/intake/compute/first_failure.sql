-- One row: the first row of the file on which the expression fails. In a list, a NULL is told from a failure.
SELECT min(_rowid) + {{ first_row }} AS first_row
FROM {{ cells }}
WHERE TRY([{{ expression }}]) IS NULL

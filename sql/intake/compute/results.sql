-- One row for each row of the file: the expression's value, as text.
SELECT _rowid, CAST({{ expression }} AS VARCHAR) AS result
FROM {{ cells }}

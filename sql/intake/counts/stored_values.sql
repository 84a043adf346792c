-- One row for each value of a column among the stored counts of the file's conditions. A blank is ''.
SELECT DISTINCT coalesce({{ column | name }}, '') AS value
FROM {{ stored }}
WHERE condition IN (SELECT condition FROM {{ counts.rows }})

-- One row for each of a column's different values, in their order: whether it meets a criterion.
SELECT {{ met }} AS met
FROM {{ cells }}
ORDER BY "index"

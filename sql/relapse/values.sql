-- One row for each value that a column of a stored table takes, whatever the records' dates.
SELECT DISTINCT coalesce(CAST({{ column | name }} AS VARCHAR), 'unknown') AS value
FROM {{ stored }}
ORDER BY 1

-- One row for each value of a column, in the order of the file. A blank is ''.
SELECT coalesce({{ column | name }}, '') AS value
FROM {{ counts.rows }}
GROUP BY ALL
ORDER BY min(_entry)

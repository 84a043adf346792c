SELECT {{ spelling | sql }} AS spelt, min(_row) AS first_row
FROM intake_cells
GROUP BY 1
LIMIT {{ most }} + 1

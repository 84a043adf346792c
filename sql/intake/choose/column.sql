-- One row for each row of the file, with one of its cells.
SELECT rowid + {{ first_row }} AS _row, c{{ position }} AS cell
FROM {{ raw }}

-- One row: the cells that are filled, and yet give no value.
SELECT count(*) AS rows, min(rowid) + {{ first_row }} AS first_row, arg_min({{ cell }}, rowid) AS value
FROM {{ raw }}
WHERE {{ value }} IS NULL AND lower(trim({{ cell }})) NOT IN {{ missing }}

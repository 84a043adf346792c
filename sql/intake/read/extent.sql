-- One row: how many rows were read, and the cell that they start with.
SELECT count(*) AS rows, coalesce((SELECT c0 FROM {{ raw }} LIMIT 1), '') AS first_cell
FROM {{ raw }}

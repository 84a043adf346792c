-- One row: how many rows of the file these entries come from.
SELECT count(DISTINCT _row) AS rows FROM {{ cells }}

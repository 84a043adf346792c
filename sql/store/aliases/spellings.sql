-- One row for each condition ever loaded, as its records spell it.
SELECT condition FROM {{ conditions }} ORDER BY condition

-- One row: the first row of the file at which a series has given back more cases than it had.
SELECT min(_row) AS row
FROM {{ cells }}
WHERE _entry IN (SELECT _entry FROM {{ balances }} WHERE _as_given < 0)

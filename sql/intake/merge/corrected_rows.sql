-- One row for each stored row that an entry corrects.
SELECT stored
FROM {{ matches }}
WHERE changed <> ''

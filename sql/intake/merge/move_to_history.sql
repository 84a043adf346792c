-- Moves the rows with these rowids from a table of records to its history.
INSERT INTO {{ history }} BY NAME
SELECT *, {{ load_id }} AS replaced_by, {{ at }} AS replaced_at
FROM {{ stored }}
WHERE rowid IN (FROM {{ rowids }});

DELETE FROM {{ stored }} WHERE rowid IN (FROM {{ rowids }})

-- Move the rows listed in intake_leaving to the history.
INSERT INTO replaced.{{ kind | name }} BY NAME
SELECT *, {{ load_id }} AS replaced_by, {{ at }} AS replaced_at
FROM {{ kind | name }}
WHERE rowid IN (FROM intake_leaving);

DELETE FROM {{ kind | name }} WHERE rowid IN (FROM intake_leaving);

-- Gives the raw table one more column.
ALTER TABLE {{ raw }} ADD COLUMN c{{ position }} VARCHAR;

UPDATE {{ raw }} AS raw
SET c{{ position }} = results.result
FROM {{ results }} AS results
WHERE results._rowid = raw.rowid AND results.result IS NOT NULL

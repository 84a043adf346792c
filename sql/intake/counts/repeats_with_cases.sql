-- One row: how many entries repeat another exactly, and would have changed the count.
SELECT count(*) AS entries
FROM {{ values }}
WHERE observed <> 0 AND _entry IN (SELECT _entry FROM {{ shared_keys }} WHERE is_later AND other_row IS NULL)

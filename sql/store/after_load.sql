-- The records of one kind as they stood after a load.
SELECT * FROM {{ current }}
WHERE load_id <= {{ load_id }}

UNION ALL BY NAME

SELECT * EXCLUDE (replaced_by, replaced_at) FROM {{ replaced }}
WHERE load_id <= {{ load_id }} AND replaced_by > {{ load_id }}

-- One row for each load, with the load that undid it.
SELECT loads.* EXCLUDE (receipt), undoing.load_id AS undone_by
FROM {{ loads }} AS loads
LEFT JOIN {{ loads }} AS undoing ON undoing.undoes = loads.load_id
ORDER BY loads.load_id

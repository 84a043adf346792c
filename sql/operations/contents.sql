SELECT (SELECT count(*) FROM loads) AS loads, (SELECT max(loaded_at) FROM loads) AS last_load,
    (SELECT count(*) FROM runs) AS runs

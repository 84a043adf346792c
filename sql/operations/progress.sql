-- How far a database has got, for comparing the analysts' copy with the store.
SELECT (SELECT count(*) FROM loads), (SELECT count(*) FROM runs WHERE status IN ('ok', 'partial')),
    (SELECT count(*) FROM alert_log), (SELECT count(*) FROM erasures)

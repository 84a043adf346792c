-- What a replay needs of a run: one row for each monitor that it completed.
SELECT as_of, status, load_id, version, settings, monitor, periods, checksum,
    EXISTS (FROM erasures WHERE erased_at > started_at) AS erased_since
FROM runs
LEFT JOIN monitor_runs USING (run_id)
WHERE run_id = {{ run_id }}
ORDER BY monitor

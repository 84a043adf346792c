-- The last night before this one on which the monitor ran.
SELECT max(as_of)
FROM monitor_runs
JOIN runs USING (run_id)
WHERE monitor = {{ monitor }} AND NOT rehearsal AND as_of < {{ as_of }}

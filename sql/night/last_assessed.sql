-- The last night before this one on which the monitor ran.
SELECT as_of, records_until
FROM monitor_runs
JOIN runs USING (run_id)
WHERE monitor = {{ monitor }} AND NOT rehearsal AND as_of < {{ as_of }}
ORDER BY as_of DESC, run_id DESC
LIMIT 1

-- Each night's latest run, newest first.
SELECT as_of, status, headline
FROM runs
WHERE NOT rehearsal AND status <> 'running'
QUALIFY row_number() OVER (PARTITION BY as_of ORDER BY headline IS NULL, run_id DESC) = 1
ORDER BY as_of DESC

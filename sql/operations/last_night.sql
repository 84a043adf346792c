-- The latest night, or the latest that was carried through.
SELECT as_of, started_at, finished_at, status, headline, problems
FROM runs
WHERE NOT rehearsal {% if carried_through %}AND status IN ('ok', 'partial'){% endif %}

ORDER BY run_id DESC
LIMIT 1

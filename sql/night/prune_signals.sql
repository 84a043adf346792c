-- Signals that found nothing can be had again by a replay. Those that alerted stay for good.
DELETE FROM signals
WHERE level IN ('none', 'not_assessed')
    AND run_id < (SELECT min(run_id) FROM (SELECT DISTINCT run_id FROM signals ORDER BY run_id DESC LIMIT {{ runs }}))

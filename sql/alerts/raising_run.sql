-- The run that raised an alert: the first of its night in which its series signalled. Such signals are never pruned.
SELECT min(run_id)
FROM signals
JOIN runs USING (run_id)
WHERE as_of = {{ alert.raised_on }}
    AND NOT rehearsal
    AND monitor = {{ alert.monitor }}
    AND condition = {{ alert.condition }}
    AND (area = {{ alert.area }} OR cluster_start IS NOT NULL)
    AND level IN ('alert', 'action')

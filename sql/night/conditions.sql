-- The conditions that have records, and whether any of those are cases or counts.
SELECT condition, bool_or(kind <> 'episodes') AS is_notified FROM recorded_conditions GROUP BY condition ORDER BY condition

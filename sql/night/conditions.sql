-- One row for each condition that has records. It is notified if any of those are cases or counts.
SELECT condition, bool_or(kind <> 'episodes') AS is_notified
FROM {{ snapshot.recorded_conditions }}
GROUP BY condition
ORDER BY condition

-- One row for each condition that has records, with the periods that they come in.
SELECT condition AS name, list(DISTINCT period ORDER BY period) AS periods, bool_or(kind = 'counts') AS has_counts
FROM {{ snapshot.recorded_conditions }}
WHERE kind = 'episodes' OR NOT {{ episodes_only }}
GROUP BY condition
ORDER BY condition

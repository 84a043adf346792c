-- One row for each condition that has records, with the periods that they come in.
SELECT condition, list(DISTINCT period ORDER BY period) AS periods
FROM recorded_conditions
WHERE kind = 'episodes' OR NOT {{ episodes_only }}
GROUP BY condition
ORDER BY condition

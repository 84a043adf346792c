-- One row for each condition that has records.
SELECT DISTINCT condition FROM {{ snapshot.recorded_conditions }} ORDER BY condition

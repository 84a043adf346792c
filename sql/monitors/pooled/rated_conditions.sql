-- One row for each condition that has reference rates.
SELECT DISTINCT condition FROM {{ snapshot.reference_rates }}

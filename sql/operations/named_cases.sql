-- One row for each case_id that was named and found, with the conditions that have such a case.
SELECT case_id, list(condition ORDER BY condition) AS conditions
FROM {{ their_cases }}
WHERE is_named
GROUP BY case_id
ORDER BY case_id

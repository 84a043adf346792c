-- The conditions that have cases or counts.
SELECT condition FROM cases UNION SELECT condition FROM counts ORDER BY condition

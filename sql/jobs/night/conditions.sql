-- The conditions that have records, and whether any of those are cases or counts.
SELECT condition, bool_or(is_notified) AS is_notified
FROM (
    SELECT DISTINCT condition, true AS is_notified FROM cases
    UNION ALL SELECT DISTINCT condition, true FROM counts
    UNION ALL SELECT DISTINCT condition, false FROM episodes
)
GROUP BY condition
ORDER BY condition

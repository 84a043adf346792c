-- For each method, the commonest reason why a known count was not assessed.
SELECT method, reason
FROM monitor_signals
WHERE level = 'not_assessed' AND observed IS NOT NULL
GROUP BY method, reason
QUALIFY row_number() OVER (PARTITION BY method ORDER BY count(*) DESC, reason) = 1

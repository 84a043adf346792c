-- What `detect` prints: each series from its own first period on.
SELECT condition, area, period_start, verdicts.observed, expected, statistic, threshold, p_value, level,
    nullif(reason, '') AS reason, level IN ('alert', 'action') AS alarm
FROM verdicts
JOIN series USING (condition, area)
WHERE period_start >= first_start
ORDER BY condition, area, period_start

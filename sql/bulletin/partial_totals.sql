-- Totals of the latest period that lack some areas, and so may be too low.
SELECT condition
FROM night_signals
WHERE monitor = {{ monitor }} AND area = 'all' AND period_start = {{ last_period }}
    AND level <> 'not_assessed' AND contains(reason, 'the total leaves out')
GROUP BY condition
ORDER BY condition

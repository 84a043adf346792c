-- One row for each condition, source, area and period that has an onset or a known count.
SELECT condition, source, area, period, period_start, count(*) AS observed, CAST(NULL AS DOUBLE) AS expected
FROM onsets
JOIN calendar USING (day)
GROUP BY condition, source, area, period, period_start

UNION ALL

SELECT condition, 'counts', area, period, period_start, observed, expected
FROM count_periods

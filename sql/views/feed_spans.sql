-- One row for each feed that vouches for its zeros: line lists, and counts that leave out periods with no case.
SELECT 'cases' AS kind, feed, 'day' AS period, min(onset_date) AS first_day, max(onset_date) AS last_day
FROM cases
GROUP BY feed

UNION ALL

SELECT 'episodes', feed, 'day', min(start_date), max(start_date)
FROM episodes
GROUP BY feed

UNION ALL

SELECT 'counts', feed, period, min(period_start), max(period_end)
FROM counts
WHERE absent_is_zero
GROUP BY feed, period

-- One row for each condition, kind of record and unit of time that has records.
SELECT DISTINCT condition, 'cases' AS kind, 'day' AS period FROM cases
UNION ALL
SELECT DISTINCT condition, 'episodes', 'day' FROM episodes
UNION ALL
SELECT DISTINCT condition, 'counts', period FROM counts

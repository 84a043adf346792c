-- One row for each feed of cases, counts or episodes, condition, load and day: how many records are of that day.
-- is_dated says whether the day is that of the report, and so tells when the record came.
SELECT
    'cases' AS kind, feed, condition, load_id,
    coalesce(report_date, onset_date) AS day,
    report_date IS NOT NULL AS is_dated,
    count(*) AS records
FROM {{ snapshot.cases }}
GROUP BY ALL

UNION ALL

SELECT 'counts', feed, condition, load_id, least(period_end, {{ snapshot.as_of }}), true,
    count(coalesce(observed, at_least))
FROM {{ snapshot.counts }}
GROUP BY ALL
HAVING count(coalesce(observed, at_least)) > 0

UNION ALL

SELECT 'episodes', feed, condition, load_id, start_date, false, count(*)
FROM {{ snapshot.episodes }}
GROUP BY ALL

-- One row for each feed that vouches for its zeros: line lists, and counts that leave out periods with no case.
-- first_day passes over a few stray early dates, and first_record does not.
SELECT
    kind,
    feed,
    period,
    coalesce(max(CASE WHEN ends_strays THEN next_day END), min(day)) AS first_day,
    max(last_day) AS last_day,
    min(day) AS first_record
FROM stray_days
GROUP BY kind, feed, period

-- One row for each case, with its series named as window_counts names it: "all" is kept for the total.
SELECT * REPLACE (coalesce(nullif(_series, 'all'), 'unknown') AS _series)
FROM {{ cases }}

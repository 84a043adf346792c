-- One row for each kind of record and each of these areas: its latest feed, its conditions, and its last case.
WITH by_area AS (
    SELECT kind, area,
        max_by(feed, (day, feed)) AS feed,
        list(DISTINCT condition) AS conditions,
        max(day) FILTER (cases > 0) AS last_day,
        max(max(day)) OVER (PARTITION BY kind) AS last_day_anywhere
    FROM {{ arrivals }}
    GROUP BY kind, area
)

SELECT kind, area, place.name AS title, by_area.feed, conditions, last_day,
    last_day_anywhere - last_day AS days_silent
FROM by_area
LEFT JOIN (SELECT area, name FROM {{ snapshot.areas }}) AS place USING (area)
WHERE area IN (SELECT unnest({{ areas }}::VARCHAR[]))

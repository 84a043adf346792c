-- One row: the first and last day on which anyone was followed. Both are blank if nobody was.
SELECT min(follow_up_start) + 1 AS first_day, max(follow_up_end) AS last_day
FROM {{ persons }}

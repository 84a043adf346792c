-- One row for each arrival of these conditions that names its area. A count is in once its period has ended.
SELECT *
FROM {{ arrivals }}
WHERE list_contains({{ conditions }}::VARCHAR[], condition)
    AND area NOT IN ('all', 'unknown')
    AND (kind <> 'counts' OR day < {{ snapshot.as_of }})

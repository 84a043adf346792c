-- One row for each of these areas that has records, with their conditions.
SELECT area, list(DISTINCT condition) AS conditions
FROM {{ arrivals }}
WHERE area IN (SELECT unnest({{ areas }}::VARCHAR[]))
GROUP BY area

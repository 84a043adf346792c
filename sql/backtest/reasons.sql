-- One row for each method that left known counts unassessed, with its commonest reason.
SELECT method, reason_code, reason
FROM {{ signals }}
WHERE level = 'not_assessed' AND observed IS NOT NULL
GROUP BY method, reason_code, reason
QUALIFY row_number() OVER (PARTITION BY method ORDER BY count(*) DESC, reason) = 1
ORDER BY reason

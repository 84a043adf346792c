-- One row for each column that has stood in for an onset.
SELECT c{{ position }} AS "column", count(*) AS rows
FROM {{ raw }}
WHERE c{{ position }} IS NOT NULL
GROUP BY ALL
ORDER BY ALL

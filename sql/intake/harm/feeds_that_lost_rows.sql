-- One row for each feed of which the load replaced or withdrew rows.
SELECT feed, count(*) AS rows
FROM {{ history }}
WHERE replaced_by = {{ load_id }}
GROUP BY feed
ORDER BY feed

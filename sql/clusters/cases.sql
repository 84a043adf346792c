-- One row for each case of a condition, in an order that does not depend on how they were loaded.
SELECT onset_date, * EXCLUDE (onset_date)
FROM {{ snapshot.cases }}
WHERE condition = {{ condition }}
ORDER BY ALL

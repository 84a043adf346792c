-- A condition's line list, in an order that does not depend on how it was loaded.
SELECT onset_date, * EXCLUDE (onset_date)
FROM {{ snapshot.cases }}
WHERE condition = {{ condition }}
ORDER BY ALL

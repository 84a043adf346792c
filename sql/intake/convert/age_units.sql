-- One row for each way in which the unit of an age is spelt.
SELECT spelt
FROM (SELECT {{ column | name }} AS spelt, min(_row) AS first_row FROM {{ cells }} WHERE age IS NOT NULL GROUP BY 1)
WHERE lower(trim(spelt)) NOT IN {{ missing }}
ORDER BY first_row
LIMIT {{ most }}

-- Make a table hold the wanted rows, which have its columns in its order.
DELETE FROM {{ table }} AS held
WHERE NOT EXISTS (FROM {{ wanted }} AS wanted WHERE wanted IS NOT DISTINCT FROM held);

INSERT INTO {{ table }}
SELECT * FROM {{ wanted }} EXCEPT SELECT * FROM {{ table }}
ORDER BY ALL;

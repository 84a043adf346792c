SELECT count(*) FROM (FROM {{ kind | name }} LIMIT 1)

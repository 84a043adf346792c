-- One row for each text in this column that would not come back the same from a DATE.
SELECT {{ column | name }}
FROM {{ table }}
WHERE {{ column | name }} IS DISTINCT FROM CAST(TRY_CAST({{ column | name }} AS DATE) AS VARCHAR)

-- One row, if the table has any.
SELECT true FROM {{ stored }} LIMIT 1

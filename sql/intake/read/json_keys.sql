-- One row for each key, in the order of first use. NULL stands for a record that is not an object.
WITH shapes AS (
    SELECT
        CASE WHEN json_type(json) = 'OBJECT' THEN json_keys(json) ELSE [NULL] END AS keys,
        min(rowid) AS first_row
    FROM {{ objects }}
    GROUP BY keys
),

uses AS (
    SELECT unnest(keys) AS key, generate_subscripts(keys, 1) AS position, first_row
    FROM shapes
)

SELECT key
FROM uses
GROUP BY key
ORDER BY min((first_row, position))
